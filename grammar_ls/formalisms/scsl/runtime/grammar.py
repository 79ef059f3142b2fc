"""The `Grammar` of SCSL, which parses sentences and generates them from trees.

It also tests whether a given tree is an analysis of a given sentence, for `validate`. Both that
test and generation use a goal graph, which describes the trees from which the given tree could be
built. A chart is SCSL's word for a rule.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Self

from grammar_ls.core.capabilities import (
    DrawsAnalyses,
    Generated,
    GeneratesFromTree,
    TracksDependencies,
)
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.grammar import Export, Grammar, Outcome, Progress
from grammar_ls.core.options import START, Options
from grammar_ls.core.pictures import MAX_DRAWN_ANALYSES, Picture
from grammar_ls.core.tokenization import InputWord
from grammar_ls.core.trees import Tree
from grammar_ls.errors import LimitError, UnsupportedError, UsageError
from grammar_ls.formalisms.scsl.debugging.debugger import ScslDebugger
from grammar_ls.formalisms.scsl.model.specification import Specification
from grammar_ls.formalisms.scsl.runtime.analyses import AnalysisSearch
from grammar_ls.formalisms.scsl.runtime.dependencies import Dependencies, DependencyTracker
from grammar_ls.formalisms.scsl.runtime.derivations import unpack
from grammar_ls.formalisms.scsl.runtime.figures import draw_analysis
from grammar_ls.formalisms.scsl.runtime.generation.goal_graph import GoalGraph
from grammar_ls.formalisms.scsl.runtime.generation.goals import goal_from_tree
from grammar_ls.formalisms.scsl.runtime.generation.search import CandidateSearch
from grammar_ls.formalisms.scsl.runtime.grammar_index import GrammarIndex
from grammar_ls.formalisms.scsl.runtime.sentence import SentenceParser
from grammar_ls.formalisms.scsl.runtime.tracer import TraceListener
from grammar_ls.lazy import lazy
from grammar_ls.text.messages import did_you_mean
from grammar_ls.text.normalization import to_nfc

MAX_REJECTED_CANDIDATES = 1000
"""Generation ends after this many candidate strings in a row fail to parse back to the tree.

Candidates ignore the left and right contexts of charts, so infinitely many of them may fail.
"""


class ScslGrammar(Grammar, GeneratesFromTree, DrawsAnalyses, TracksDependencies[Dependencies]):
    """A compiled SCSL grammar."""

    is_parser = True

    def __init__(self, specification: Specification, options: Options) -> None:
        super().__init__(specification.sources[-1].path, options)
        self._declarations = specification.declarations
        self._index = GrammarIndex(specification)
        self.chart_names = [chart.name for chart in self._index.charts]
        self._limit = options.limit or None
        start = options[START]
        self._start_chart = self.require_chart(start, "start in") if start else start
        self._listener: TraceListener | None = None

    @property
    def notes(self) -> Sequence[str]:
        return (
            [] if self._index.charts else [f"{self._name}: it has no charts, so it builds no trees"]
        )

    def require_chart(self, name: str, purpose: str) -> str:
        """Return a chart's name in normal form, or raise `UsageError` if there is no such chart.

        `purpose` is the verb that completes the message "there is no chart 'x' to …".
        """
        if to_nfc(name) not in self.chart_names:
            hint = did_you_mean(name, self.chart_names)
            raise UsageError(f"{self._name}: there is no chart '{name}' to {purpose}{hint}")
        return to_nfc(name)

    def with_listener(self, listener: TraceListener, *, is_interactive: bool) -> Self:
        """Return a copy whose runs are traced. An interactive trace has no time limit."""
        grammar = copy(self)
        grammar._listener = listener
        if is_interactive:
            grammar._deadline = partial(Deadline, 0, self._name)
        return grammar

    # Parsing

    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        words = self._index.split(sentence)
        if unknown := [word.text for word in self._index.unknown_words(words)]:
            return Outcome(sentence, False, False, [], list(dict.fromkeys(unknown)))
        return self._search(sentence, words).outcome

    def run_with_dependencies(self, sentence: str) -> tuple[Outcome, Dependencies | None]:
        words = self._index.split(sentence)
        if self._index.unknown_words(words):
            return self.run(sentence), self._tracker.record_unparsed(sentence, words)
        search = self._search(sentence, words)
        return search.outcome, None if search.was_cut else self._tracker.record(search)

    def is_up_to_date(self, dependencies: Dependencies) -> bool:
        return self._tracker.is_up_to_date(dependencies)

    @lazy
    def _tracker(self) -> DependencyTracker:
        return DependencyTracker(self._index, self._start_chart, self._deadline)

    def _search(self, sentence: str, words: Sequence[InputWord]) -> AnalysisSearch:
        parser = SentenceParser(self._index, words, self._start_chart, self._deadline())
        return AnalysisSearch(parser, sentence, self._options, self._listener)

    def draw_analyses(self, sentence: str) -> Picture:
        words, deadline = self._index.split(sentence), self._deadline()
        forest = SentenceParser(self._index, words, self._start_chart, deadline).parse_in_order()
        derivations = unpack(forest.roots, deadline)
        figures = [
            draw_analysis(number, derivation.tree, words, self._declarations)
            for number, derivation in enumerate(islice(derivations, MAX_DRAWN_ANALYSES), 1)
        ]
        is_truncated = next(derivations, None) is not None
        return Picture.from_analyses(figures, is_truncated)

    def relates(self, sentence: str, tree: Tree) -> bool:
        """Return whether a tree is an analysis of a sentence, without listing all the others."""
        deadline = self._deadline()
        goal_graph = GoalGraph(self._index, goal_from_tree(tree, self._declarations), deadline)
        return self._has_goal_tree(sentence, goal_graph, deadline)

    def _has_goal_tree(self, sentence: str, goal_graph: GoalGraph, deadline: Deadline) -> bool:
        """Return whether some tree of a sentence meets the root goal of a goal graph."""
        parser = SentenceParser(
            self._index, self._index.split(sentence), self._start_chart, deadline
        )
        derivations = unpack(parser.parse().roots, deadline, goal_graph.is_relevant)
        return any(goal_graph.root.goal.is_met_by(derivation.tree) for derivation in derivations)

    # Generation

    def generate(self, tree: Tree) -> Generated:
        deadline, goal = self._deadline(), goal_from_tree(tree, self._declarations)
        sentences: list[str] = []
        try:
            search = CandidateSearch(self._index, GoalGraph(self._index, goal, deadline), deadline)
            for sentence in self._confirmed_candidates(search):
                if len(sentences) == self._limit:
                    return Generated(sentences, truncated=True)
                sentences.append(sentence)
        except LimitError as error:
            return Generated(sentences, True, str(error))
        if search.is_complete:
            return Generated(sentences, truncated=False)
        return Generated(sentences, True, "the search was given up, and there may be more")

    def _confirmed_candidates(self, search: CandidateSearch) -> Iterator[str]:
        """Yield the candidate strings that parse back to the tree that is being generated from."""
        rejected = 0
        for words in search.strings(self._start_chart):
            sentence = " ".join(words)
            if self._has_goal_tree(sentence, search.goal_graph, search.deadline):
                search.confirm(words)
                rejected = 0
                yield sentence
            elif (rejected := rejected + 1) > MAX_REJECTED_CANDIDATES:
                return

    # Debugging and statistics

    @lazy
    def debugger(self) -> ScslDebugger:
        return ScslDebugger(self._index, self._start_chart, self._deadline)

    def export(self, output: Path | None) -> Export:
        if output:
            message = "SCSL has no compiled form to write; leave -o out for the statistics"
            raise UnsupportedError(f"{self._name}: {message}")
        statistics = {
            "charts": len(self._index.charts),
            "entries": len(self._index.entries),
            "words": len(self._index.vocabulary),
            "attributes": sum(map(len, self._declarations.attributes.values())),
        }
        return Export({}, statistics)
