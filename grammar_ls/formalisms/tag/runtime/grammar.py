"""The `Grammar` through which the rest of grammar-ls runs a tree-adjoining grammar."""

from collections.abc import Sequence
from pathlib import Path

from grammar_ls.core.capabilities import DrawsAnalyses, TracksDependencies
from grammar_ls.core.grammar import Export, Grammar, Outcome, Progress
from grammar_ls.core.options import START, Options
from grammar_ls.core.pictures import Picture
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.tag.debugging.debugger import TagDebugger
from grammar_ls.formalisms.tag.editor.pictures import draw_parses
from grammar_ls.formalisms.tag.model.features import atoms_unify
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.notation import format_atoms
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.formalisms.tag.runtime.dependencies import DependencyFinder, SentenceDependencies
from grammar_ls.formalisms.tag.runtime.parser import ParsedSentence, TagParser
from grammar_ls.formalisms.tag.runtime.parses import Parse, build_parse
from grammar_ls.lazy import lazy
from grammar_ls.text.messages import did_you_mean, join_with_or

MAX_RESULT_NODES = 3_000_000
"""The number of nodes in a sentence's derived trees at which its results are cut, for memory."""


class TreeAdjoiningGrammar(Grammar, DrawsAnalyses, TracksDependencies[SentenceDependencies]):
    """A tree-adjoining grammar that is ready to parse. Its results are `Parse` objects."""

    is_parser = True

    def __init__(
        self, path: Path, inventory: Inventory, options: Options, notes: Sequence[str] = ()
    ) -> None:
        super().__init__(path, options)
        self._notes = list(notes)
        self._parser = TagParser(inventory, inventory.start_condition(options))
        self._check_start(inventory, self._parser.start)
        self._check_types(inventory)

    def _check_types(self, inventory: Inventory) -> None:
        """Report types that the hierarchy lacks, or that there is none, unless a note says why."""
        warning = inventory.type_warning
        if inventory.hierarchy and inventory.undeclared_types:
            names = join_with_or(inventory.undeclared_types)
            message = f"no parse can have the type {names}, which the type hierarchy lacks"
            self._notes.append(f"{self._name}: {message}")
        elif warning and not any(warning in note for note in self._notes):
            self._notes.append(f"{self._name}: {warning}")

    def _check_start(self, inventory: Inventory, start: StartCondition) -> None:
        """Report a start category that no tree has, and start features that nothing else has."""
        root_categories = {tree.category for tree in inventory.start_trees}
        if not any(atoms_unify(category, start.categories) for category in root_categories):
            message = f"{self._name}: no initial tree has the root"
            if self._options[START]:
                name = format_atoms(start.categories)
                hint = did_you_mean(name, sorted(frozenset[str]().union(*root_categories)))
                raise UsageError(f"{message} '{name}'{hint}")
            names = join_with_or(sorted(start.categories))
            self._notes.append(f"{message} {names}; name a sentence's category with --start")
        if self._options[START] and start.features.features:
            known = inventory.feature_names()
            for name in sorted(set(start.features.all_feature_names()) - known):
                self._notes.append(
                    f"{self._name}: no tree or word has the start feature '{name}', "
                    f"so it rules nothing out{did_you_mean(name, sorted(known))}"
                )

    @property
    def notes(self) -> Sequence[str]:
        return self._notes

    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        """Parse a sentence. There is one result for each derivation, smallest derivations first."""
        outcome, _ = self._run(sentence)
        return outcome

    def _run(self, sentence: str) -> tuple[Outcome, ParsedSentence]:
        parsed = self._parser.parse(sentence, self._options.limit, self._deadline())
        parses: list[Parse] = []
        node_count = 0
        for root in parsed.derivations():
            if node_count > MAX_RESULT_NODES:
                parsed.is_truncated = True
                break
            parse = build_parse(root, parsed.words, self._parser.start)
            if reading := parsed.readings.get(root):
                parse = parse.with_reading(reading, self._parser.inventory.type_warning)
            parses.append(parse)
            node_count += len(parses[-1].derived)
        parses.sort(
            key=lambda parse: (
                len(parse.derivation),
                parse.tree,
                parse.derivation,
                parse.semantics or "",
            )
        )
        outcome = Outcome(sentence, bool(parses), parsed.is_truncated, parses, parsed.unknown_words)
        return outcome, parsed

    def run_with_dependencies(self, sentence: str) -> tuple[Outcome, SentenceDependencies | None]:
        outcome, parsed = self._run(sentence)
        if parsed.is_out_of_time:
            return outcome, None
        return outcome, self._dependency_finder.find(sentence, parsed.words)

    def is_up_to_date(self, dependencies: SentenceDependencies) -> bool:
        sentence = dependencies.sentence
        return self._dependency_finder.find(sentence, self._parser.split(sentence)) == dependencies

    @lazy
    def _dependency_finder(self) -> DependencyFinder:
        return DependencyFinder(self._parser)

    @lazy
    def debugger(self) -> TagDebugger:
        return TagDebugger(self._path, self._parser, self._options.limit, self._deadline)

    def draw_analyses(self, sentence: str) -> Picture:
        return draw_parses(self.run(sentence))

    def export(self, output: Path | None) -> Export:
        """Return the grammar's statistics. A TAG has no compiled file, so `output` is rejected."""
        if output:
            raise UsageError(
                f"{self._name}: a tree-adjoining grammar has no compiled form; "
                "leave out -o, or write one file with convert"
            )
        inventory = self._parser.inventory
        trees = [tree for tree_set in inventory.tree_sets for tree in tree_set.trees]
        statistics = {
            "trees": len(trees),
            "auxiliary": sum(tree.foot_index is not None for tree in trees),
            "sets": sum(len(tree_set.trees) > 1 for tree_set in inventory.tree_sets),
            "families": len(inventory.families),
            "nodes": sum(len(tree.nodes) for tree in trees),
            "words": len({entry.form for entry in inventory.lexicon}),
        }
        return Export({}, statistics)
