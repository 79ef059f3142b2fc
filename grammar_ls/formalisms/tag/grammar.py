"""A tree-adjoining grammar, ready to parse."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from random import Random
from typing import NamedTuple

from grammar_ls.errors import UsageError
from grammar_ls.formalisms.tag.debugging import wording
from grammar_ls.formalisms.tag.debugging.generation import Generator
from grammar_ls.formalisms.tag.debugging.misses import MissFinder
from grammar_ls.formalisms.tag.model.features import may_agree
from grammar_ls.formalisms.tag.model.inventory import Inventory, start_categories
from grammar_ls.formalisms.tag.model.trees import Elementary
from grammar_ls.formalisms.tag.parsing.chart import Chart
from grammar_ls.formalisms.tag.parsing.derived import parse_of
from grammar_ls.formalisms.tag.parsing.forest import Derivation, Forest
from grammar_ls.formalisms.tag.parsing.selection import Selector
from grammar_ls.formalisms.tag.parsing.steps import Steps
from grammar_ls.formalisms.tag.pictures import parse_picture
from grammar_ls.language.abilities import Illustrating
from grammar_ls.language.deadline import Deadline
from grammar_ls.language.debugging import Account, Debuggable, Reason, Rule
from grammar_ls.language.grammar import Export, Grammar, Outcome, Progress
from grammar_ls.language.options import Options
from grammar_ls.language.pictures import Picture
from grammar_ls.language.sentences import Word, split_sentence
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import did_you_mean, nearest
from grammar_ls.text.disk import shown
from grammar_ls.text.spans import NOWHERE, Location


class _Derived(NamedTuple):
    words: Sequence[Word]
    unknown: Sequence[str]
    derivations: Iterator[Derivation]
    is_cut: bool


class TreeAdjoiningGrammar(Grammar, Debuggable, Illustrating):
    def __init__(
        self, path: Path, inventory: Inventory, options: Options, notes: Sequence[str] = ()
    ) -> None:
        self._path = path
        self._name = shown(path)
        self._inventory = inventory
        self._options = options
        self._selector = Selector(inventory)
        self._notes = list(notes)
        self._start = start_categories(options)

        roots = {tree.category for tree in inventory.first_trees}
        if not any(may_agree(root, self._start) for root in roots):
            lack = f"{self._name}: no initial tree has the root"
            if options.start:
                hint = did_you_mean(options.start, sorted(frozenset[str]().union(*roots)))
                raise UsageError(f"{lack} '{options.start}'{hint}")
            self._notes.append(f"{lack} S or s; name a sentence's category with --start")

    @property
    def notes(self) -> Sequence[str]:
        return self._notes

    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        deadline = Deadline(self._options.timeout, self._name)
        words, unknown, derivations, is_cut = self._derive(sentence, self._options.limit, deadline)
        parses = []
        for derivation in derivations:
            deadline.check()
            parses.append(parse_of(derivation, words, self._start))
        parses.sort(key=lambda parse: (len(parse.derivation), parse.tree, parse.derivation))
        return Outcome(sentence, bool(parses), is_cut, parses, unknown)

    def _derive(self, sentence: str, limit: int, deadline: Deadline) -> _Derived:
        words = split_sentence(sentence, self._selector.knows)
        selected = self._selector.select(words)
        if unknown := self._selector.unknown(words, selected):
            return _Derived(words, unknown, iter(()), False)
        chart = Chart(words, selected, Steps())
        chart.fill(deadline)
        forest = Forest(list(chart.sentences(self._start)), limit, deadline)
        return _Derived(words, (), forest.derivations(), forest.is_truncated or chart.is_cut)

    @lazy
    def _rules(self) -> dict[Elementary, Rule]:
        elementaries = self._inventory.elementaries
        return {each: Rule(each.name, each.location, each.extent) for each in elementaries}

    @property
    def rules(self) -> Sequence[Rule]:
        return list(self._rules.values())

    def rules_used(self, sentence: str) -> Collection[Rule]:
        deadline = Deadline(self._options.timeout, self._name)
        used: set[Rule] = set()
        for root in self._derive(sentence, self._options.limit, deadline).derivations:
            deadline.check()
            used.update(self._rules[use.instance.elementary] for use in root.uses())
        return used

    @lazy
    def _miss_finder(self) -> MissFinder:
        return MissFinder(self._inventory, self._start)

    def explain(self, sentence: str) -> Account:
        deadline = Deadline(self._options.timeout, self._name)
        words, unknown, derivations, _ = self._derive(sentence, 1, deadline)
        if root := next(derivations, None):
            return Account(True, list(wording.steps(root)))
        return self._miss_finder.account(words, list(map(self._unknown, unknown)), deadline)

    def _unknown(self, form: str) -> Reason:
        places = {word.form: word.location for word in self._inventory.words}
        place = places.get(nearest(form, places) or "", Location(self._path, NOWHERE))
        return Reason(f"the word '{form}' is unknown{did_you_mean(form, places)}", place)

    @lazy
    def _generator(self) -> Generator:
        return Generator(self._selector, self._start, self._name)

    def _elementary(self, rule: Rule) -> Elementary:
        return next(each for each, own in self._rules.items() if own == rule)

    def sentences(
        self, deadline: Deadline, chance: Random | None = None, through: Rule | None = None
    ) -> Iterator[str]:
        return self._generator.sentences(deadline, chance, through and self._elementary(through))

    def phrases(self, rule: Rule, deadline: Deadline) -> Iterator[str]:
        return self._generator.phrases(self._elementary(rule), deadline)

    def illustrate(self, sentence: str) -> Picture:
        return parse_picture(self.run(sentence))

    def export(self, output: Path | None) -> Export:
        if output:
            raise UsageError(
                f"{self._name}: a tree-adjoining grammar has no compiled form; "
                "leave out -o, or write one file with convert"
            )
        elementaries = self._inventory.elementaries
        trees = [tree for elementary in elementaries for tree in elementary.trees]
        statistics = {
            "trees": len(trees),
            "auxiliary": sum(tree.foot is not None for tree in trees),
            "sets": sum(len(elementary.trees) > 1 for elementary in elementaries),
            "families": len(self._inventory.families),
            "nodes": sum(len(tree.nodes) for tree in trees),
            "words": len({word.form for word in self._inventory.words}),
        }
        return Export({}, statistics)
