"""Parses one sentence with an SCSL grammar: the passes of the parser, and the guide of each.

A *chart* here is SCSL's word for a rule. Its *contexts* are patterns for what must precede or
follow its words. The sentence is first recognised with the grammar's context-free backbone, and a
*guide* made from that tells each pass of the real parser which edges are worth building.

The first pass ignores contexts. If it matches a chart that has one, the constituents that contexts
can refer to are built too. They are called the *skeleton*, and a last pass matches the contexts
against it. Constituents keep only the top levels of their trees, so all this is repeated, keeping
more levels, until no pattern needs to look deeper (see `Packer`).
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.tokenization import InputWord
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.runtime.backbone.guide import Guide
from grammar_ls.formalisms.scsl.runtime.backbone.recognizer import BackboneTable
from grammar_ls.formalisms.scsl.runtime.contexts import ContextMatcher
from grammar_ls.formalisms.scsl.runtime.grammar_index import GrammarIndex
from grammar_ls.formalisms.scsl.runtime.packed_forest import Constituent, Packer
from grammar_ls.formalisms.scsl.runtime.parser import ParserInput, ParserPass
from grammar_ls.formalisms.scsl.runtime.prepared_chart import ForestPosition
from grammar_ls.formalisms.scsl.runtime.tracer import TraceListener, Tracer
from grammar_ls.lazy import lazy

WHOLE_FOREST_TIME_SHARE = 0.6
"""The share of the time after which the whole forest is given up for a part of it."""
PARTIAL_FOREST_SPLITS = (1, 4, 16)
"""The values of a guide's `max_splits` that are tried in turn if the whole forest is too large."""


class ParseForest(NamedTuple):
    """The result of parsing a sentence."""

    roots: Sequence[Constituent]
    """The constituents whose trees are the sentence's analyses."""
    final_pass: ParserPass
    guides: Sequence[Guide]
    """The guides that were used, which together allow every edge that was built."""
    is_partial: bool = False
    """Whether it has only some of the analyses, because the whole forest was too large."""

    @property
    def charts(self) -> set[Chart]:
        """The charts that the guides let the parser try."""
        return set[Chart]().union(*(guide.charts for guide in self.guides))


class SentenceParser:
    """The parser of one sentence, which can build its forest in several ways."""

    def __init__(
        self,
        index: GrammarIndex,
        words: Sequence[InputWord],
        start_chart: str | None,
        deadline: Deadline,
    ) -> None:
        self.input = ParserInput(index, words, index.look_up(words))
        self.deadline = deadline
        self._index = index
        self._start_chart = start_chart

    @lazy
    def table(self) -> BackboneTable:
        """All that the backbone finds in the sentence."""
        _, words, entries = self.input
        return BackboneTable(self._index.backbone, words, entries, self.deadline)

    def guide(self, max_splits: int | None = None) -> Guide:
        """Return the guide to the backbone's parses of the whole sentence."""
        return Guide(self.table, self.deadline, is_root=self._is_root, max_splits=max_splits)

    def parse(self, deadline: Deadline | None = None) -> ParseForest:
        """Return the forest of all the analyses.

        If some pattern looks below the root of a tree, the derivations may come in another order
        than those of `parse_in_order`.
        """
        return self._run_passes(self.guide(), deadline or self.deadline)

    def parse_in_order(self, deadline: Deadline | None = None) -> ParseForest:
        """Return the forest of all the analyses, with the derivations in their canonical order.

        That is the order of a parse without a guide. It depends on how many levels of their trees
        the constituents keep, and so on every attempt to match a pattern that looks below a root.
        This guide therefore allows all those attempts, even where they lead to no analysis.
        """
        if not self._index.has_deep_patterns:
            return self.parse(deadline)
        guide = Guide(self.table, self.deadline, is_root=self._is_root, is_goal=_affects_packing)
        return self._run_passes(guide, deadline or self.deadline)

    def within_limits(self, parse: Callable[[Deadline], ParseForest]) -> ParseForest:
        """Return the result of `parse` or of `parse_in_order`, or a part of it if it is too large.

        Raises `LimitError` if no analysis is found in that part either.
        """
        try:
            return parse(self.deadline.portion(WHOLE_FOREST_TIME_SHARE))
        except LimitError as error:
            # The traceback holds the unfinished forest, which must be freed first.
            limit_error = error.with_traceback(None)
        for max_splits in PARTIAL_FOREST_SPLITS:
            forest = self._run_passes(self.guide(max_splits), self.deadline)
            if forest.roots:
                return forest._replace(is_partial=True)
        raise limit_error

    def parse_unguided(self, deadline: Deadline) -> ParseForest:
        """Return the forest of all the analyses, after building every edge that can be built."""
        return self._run_passes(None, deadline)

    def trace(self, listener: TraceListener) -> ParseForest:
        """Parse without a guide, and report each attempt to apply a chart to a listener."""
        # A pass is known to be the final one only afterwards, so it is repeated for the trace.
        final = self.parse_unguided(self.deadline).final_pass
        tracer = Tracer(listener, self._index, self.input.words)
        traced = ParserPass(self.input, final.packer, self.deadline, None, final.contexts, tracer)
        return ParseForest(traced.roots(self._start_chart), traced, ())

    def _is_root(self, position: ForestPosition) -> bool:
        return self._start_chart in (None, position.chart.name)

    def _run_passes(self, guide: Guide | None, deadline: Deadline) -> ParseForest:
        packer = Packer()
        guides = [guide] if guide else []

        def run_without_contexts(guide: Guide | None) -> ParserPass:
            return packer.refine_until_stable(
                lambda: ParserPass(self.input, packer, deadline, guide)
            )

        def run_with_contexts() -> ParserPass:
            skeleton = run_without_contexts(guide)
            if not skeleton.needs_contexts:
                return skeleton
            if guide:
                if len(guides) == 1:
                    guides.append(self._skeleton_guide(guide))
                skeleton = run_without_contexts(guides[1])
            contexts = ContextMatcher(
                self._index, self.input.words, skeleton.constituents, packer, deadline
            )
            return ParserPass(self.input, packer, deadline, guide, contexts)

        final = packer.refine_until_stable(run_with_contexts)
        return ParseForest(final.roots(self._start_chart), final, guides)

    def _skeleton_guide(self, guide: Guide) -> Guide:
        """Return the guide to all that the contexts of another guide's charts can match."""
        prepared, field = self._index.prepared, self._index.backbone.field
        symbols = (
            symbol for chart in guide.charts for symbol in prepared[chart].context_symbols(field)
        )
        return Guide(self.table, self.deadline, is_root=lambda _: False, symbols=symbols)


def _affects_packing(position: ForestPosition) -> bool:
    """Return whether a match up to a position can make a pattern look below the root of a tree."""
    return position.is_deep or (position.can_end and position.chart.has_context)
