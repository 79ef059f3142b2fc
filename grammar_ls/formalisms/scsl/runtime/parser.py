"""SCSL's bottom-up, left-to-right parser. It builds a packed forest of active and passive edges.

A *chart* here is SCSL's word for a rule, and not the parser's table. A *chart's forest* is that
rule's input side, a sequence of elements that are tree patterns or quoted words. Its *contexts* are
patterns for what must precede or follow the words that it covers.

The parser is a bottom-up version of Earley's algorithm, as in Zajac (1986): there is no prediction,
and a chart is tried wherever a word or a constituent matches the start of its forest. When a
chart's forest has been matched completely, its edge goes on the agenda. Applying the chart then
solves its constraints and builds new constituents, which extend further edges.

A pass usually has a *guide*, which was made from a quick context-free parse. It says which edges
can lead to an analysis, and the pass builds no others.
"""

from collections import defaultdict, deque
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.tokenization import InputWord
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.scsl.model.charts import Chart, ForestElement
from grammar_ls.formalisms.scsl.runtime.backbone.guide import Guide
from grammar_ls.formalisms.scsl.runtime.contexts import ContextMatcher
from grammar_ls.formalisms.scsl.runtime.grammar_index import EntryMatch, GrammarIndex
from grammar_ls.formalisms.scsl.runtime.packed_forest import (
    EMPTY_CHAIN,
    WORD_MATCH,
    ActiveEdge,
    Backpointer,
    Constituent,
    ElementMatch,
    Packer,
)
from grammar_ls.formalisms.scsl.runtime.patterns import Projection
from grammar_ls.formalisms.scsl.runtime.prepared_chart import ForestPosition
from grammar_ls.formalisms.scsl.runtime.solver import Solution, SolverResult
from grammar_ls.formalisms.scsl.runtime.tracer import Tracer
from grammar_ls.formalisms.scsl.runtime.trees import DecoratedTree, leaf

MAX_BACKPOINTERS = 1_000_000
"""The size at which a pass is given up. Such a forest takes a few hundred MB."""


class ParserInput(NamedTuple):
    """A grammar and a sentence, with the lexicon's entries for its words."""

    grammar: GrammarIndex
    words: Sequence[InputWord]
    entries: Sequence[EntryMatch]


class ParserPass:
    """One pass of the parser over a sentence, with the edges it built. The constructor runs it."""

    def __init__(
        self,
        parser_input: ParserInput,
        packer: Packer,
        deadline: Deadline,
        guide: Guide | None,
        contexts: ContextMatcher | None = None,
        tracer: Tracer | None = None,
    ) -> None:
        self.input = parser_input
        self.index, self.words, entries = parser_input
        self.packer = packer
        self.deadline = deadline
        self.guide = guide
        """`None` if every edge is built."""
        self.contexts = contexts
        """`None` if the contexts of charts are ignored."""
        self._tracer = tracer

        self.constituents: list[Constituent] = []
        self.is_ambiguous = False
        """Whether some edge or constituent was built in more than one way."""
        self.needs_contexts = False
        """Whether the forest of a chart that has a context was matched completely."""
        self.waiting: list[dict[ForestElement, list[tuple[int, ActiveEdge]]]] = [{}]
        """For each word boundary, the active edges that end there, by their next element.

        Each edge is paired with the boundary at which it starts.
        """

        # The following hold only the edges that end at the current word.
        self._end = 0
        self._active_edges: dict[Hashable, ActiveEdge] = {}
        self._passive_edges: dict[Hashable, Constituent] = {}
        self._agenda: deque[tuple[int, ActiveEdge]] = deque()
        self._backpointer_count = 0

        entries_by_end = defaultdict(list)
        for entry in entries:
            entries_by_end[entry.end].append(entry)
        for end, word in enumerate(self.words, 1):
            self._scan(word, entries_by_end[end])

    def roots(self, start_chart: str | None) -> list[Constituent]:
        """Return the constituents over the whole sentence that `start_chart` or any chart built."""
        return [
            constituent
            for constituent in self.constituents
            if constituent.end - constituent.start == len(self.words)
            and constituent.chart
            and start_chart in (None, constituent.chart.name)
        ]

    def _scan(self, word: InputWord, entries: Sequence[EntryMatch]) -> None:
        """Read the next word, and build all the edges that end with it."""
        self._end += 1
        self.waiting.append(defaultdict(list))
        self._active_edges, self._passive_edges = {}, {}
        for form in word.lookup_forms:
            for position in self.index.positions_by_word.get(form, ()):
                self._extend_edges(position, None, self._end - 1, WORD_MATCH)
        for start, end, node in entries:
            self._add_constituent(Constituent(leaf(node), None, EMPTY_CHAIN, start, end))
        while self._agenda:
            if self._tracer:
                self._tracer.reorder_agenda(self._agenda)
            self._apply_chart(*self._agenda.popleft())

    def _candidate_positions(self, constituent: Constituent) -> Sequence[ForestPosition]:
        """Return the positions of the patterns that a constituent may usefully match."""
        root = constituent.tree.node
        if self.guide is None:
            return self.index.positions_accepting(root)
        positions = self.guide.positions_for(root, constituent.start, constituent.end)
        return self.index.in_matching_order(positions) if len(positions) > 1 else positions

    def _add_constituent(self, constituent: Constituent) -> None:
        """Record a new constituent, and start or extend an edge wherever a pattern matches it."""
        self.deadline.check()
        self.constituents.append(constituent)
        waiting = self.waiting[constituent.start]
        for position in self._candidate_positions(constituent):
            if position.can_start or position.element in waiting:
                for match in self.packer.match(position.chart, position.element, constituent.tree):
                    self._extend_edges(position, constituent, constituent.start, match)
        if self._tracer:
            self._tracer.report_mismatches(constituent, waiting, self.packer)

    def _extensible_edges(
        self, position: ForestPosition, boundary: int, projection: Projection
    ) -> list[tuple[int, ActiveEdge | None]]:
        """Return the active edges that end at a word boundary and can match a position's element.

        Each comes with its start, and `None` stands for starting a new edge. `projection` is what
        the constraints read of the element's match. Only subclasses use it, to reject some edges.
        """
        edges: list[tuple[int, ActiveEdge | None]] = (
            [(boundary, None)] if position.can_start else []
        )
        edges += self.waiting[boundary].get(position.element, ())
        if self.guide is None:
            return edges
        allowed, end = self.guide.edges, self._end
        return [edge for edge in edges if allowed[edge[0]].get(position, 0) >> end & 1]

    def _extend_edges(
        self,
        position: ForestPosition,
        constituent: Constituent | None,
        boundary: int,
        match: ElementMatch,
    ) -> None:
        """Extend the edges that end at a boundary over a constituent or, for `None`, a quoted word.

        This is the fundamental rule, which combines an active edge with a passive one.
        """
        chart, element = position.chart, position.element
        for start, previous in self._extensible_edges(position, boundary, match.projection):
            self.deadline.check()
            self._backpointer_count += 1
            backpointer = Backpointer(previous, element, constituent, match.number)
            edge, is_new = self.packer.advance(
                self._active_edges, (element, start), chart, backpointer, match
            )
            if not is_new:
                self.is_ambiguous = True
                continue
            for following in position.following:
                self.waiting[-1][following.element].append((start, edge))
            if position.can_end and chart not in edge.chain:
                self._agenda.append((start, edge))
        if self._backpointer_count > MAX_BACKPOINTERS:
            cause = "the sentence is so ambiguous that its analyses would not fit in memory"
            raise LimitError(f"{self.deadline.subject}: stopped, because {cause}")

    def _apply_chart(self, start: int, edge: ActiveEdge) -> None:
        """Build the constituents of an edge whose forest has been matched completely."""
        for solution, packed_tree in self._packed_results(start, edge):
            constituent, is_new = self._pack(start, edge, solution, packed_tree)
            if is_new:
                self._add_constituent(constituent)

    def _packed_results(
        self, start: int, edge: ActiveEdge
    ) -> Sequence[tuple[Solution, DecoratedTree]]:
        """Return each solution that gives a complete edge a tree, with that tree packed."""
        chart = edge.chart
        if not (self._tracer or chart.has_context or self.packer.shows_children(chart)):
            return self.index.prepared[chart].packed_roots(edge, self.deadline)
        result = self._solve(chart, edge.projection, start)
        built = list(self.packer.build_trees(edge, result.solutions))
        if self._tracer:
            trees = [tree for _, tree, _ in built]
            self._tracer.report_application(edge, start, self._end, trees, result)
        return [(solution, packed_tree) for solution, _, packed_tree in built]

    def _solve(self, chart: Chart, projection: Projection, start: int) -> SolverResult:
        """Solve a chart's constraints for a complete match, with contexts if this pass has them."""
        self.needs_contexts |= chart.has_context
        if self.contexts and chart.has_context:
            return self.contexts.solve(chart, projection, start, self._end)
        return self.index.prepared[chart].solve(projection, self.deadline)

    def _pack(
        self,
        start: int,
        edge: ActiveEdge,
        solution: Solution,
        packed_tree: DecoratedTree,
        tag: Hashable = None,
    ) -> tuple[Constituent, bool]:
        """Add a derivation to the constituent of its packed tree, creating that if necessary.

        Returns the constituent and whether it is new. Trees with different values of `tag` never
        share a constituent, which lets a subclass keep some derivations separate.
        """
        chart, chain = edge.chart, edge.chain | {edge.chart}
        key = (start, packed_tree, chart, chain, tag)
        if is_new := key not in self._passive_edges:
            self._passive_edges[key] = Constituent(packed_tree, chart, chain, start, self._end)
        self.is_ambiguous |= not is_new
        constituent = self._passive_edges[key]
        constituent.origins.append((edge, solution))
        return constituent, is_new
