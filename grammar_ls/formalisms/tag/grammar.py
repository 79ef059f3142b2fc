"""A tree-adjoining grammar, ready to parse."""

from collections.abc import Sequence
from pathlib import Path

from grammar_ls.errors import UsageError
from grammar_ls.formalisms.tag.model.features import may_agree
from grammar_ls.formalisms.tag.model.inventory import Inventory, start_categories
from grammar_ls.formalisms.tag.parsing.chart import Chart
from grammar_ls.formalisms.tag.parsing.derived import parse_of
from grammar_ls.formalisms.tag.parsing.forest import Forest
from grammar_ls.formalisms.tag.parsing.selection import Selector
from grammar_ls.language.deadline import Deadline
from grammar_ls.language.grammar import Export, Grammar, Outcome, Progress
from grammar_ls.language.options import Options
from grammar_ls.language.sentences import split_sentence
from grammar_ls.text.diagnostics import did_you_mean
from grammar_ls.text.disk import shown


class TreeAdjoiningGrammar(Grammar):
    def __init__(
        self, path: Path, inventory: Inventory, options: Options, notes: Sequence[str] = ()
    ) -> None:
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
        words = split_sentence(sentence, self._selector.knows)
        selected = self._selector.select(words)
        if unknown := self._selector.unknown(words, selected):
            return Outcome(sentence, False, False, [], unknown)

        chart = Chart(words, selected)
        chart.fill(deadline)
        forest = Forest(list(chart.sentences(self._start)), self._options.limit, deadline)
        parses = []
        for derivation in forest.derivations():
            deadline.check()
            parses.append(parse_of(derivation, words, self._start))
        parses.sort(key=lambda parse: (len(parse.derivation), parse.tree, parse.derivation))
        return Outcome(sentence, bool(parses), forest.is_truncated or chart.is_cut, parses)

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
