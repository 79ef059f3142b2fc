"""Finds the results of one sentence with an SCSL grammar, within the limits on time and memory.

The parser builds a packed forest, from which only the trees that are asked for are unpacked. If
time or memory runs out while they are, those so far are the outcome, which is marked as truncated.
If the forest itself is too large, a small part of it is built instead. Only a sentence that is not
known to have any tree ends in a `LimitError`, because there is then no verdict to give.

The quickest parse can change the order of the derivations, if some pattern looks below the root of
a tree. It is then repeated in the canonical order, but only where that could change the outcome.
"""

from grammar_ls.core.grammar import Outcome
from grammar_ls.core.options import Options
from grammar_ls.core.trees import Analysis
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.scsl.runtime.derivations import count_derivations, unpack
from grammar_ls.formalisms.scsl.runtime.results import ResultBuilder
from grammar_ls.formalisms.scsl.runtime.sentence import SentenceParser
from grammar_ls.formalisms.scsl.runtime.tracer import TraceListener
from grammar_ls.text.disk import MEGABYTE

BYTES_PER_NODE = 16
"""What a node of a result's tree counts as, towards the option `max-file-size`."""


class AnalysisSearch:
    """The search for the results of one sentence. The constructor runs it."""

    def __init__(
        self,
        parser: SentenceParser,
        sentence: str,
        options: Options,
        listener: TraceListener | None,
    ) -> None:
        self.parser = parser
        self._sentence = sentence
        self._options = options
        self.forest = parser.trace(listener) if listener else parser.within_limits(parser.parse)
        self.was_cut = self.forest.is_partial
        """Whether time or memory ran out, so that another run might have another outcome."""
        self.depends_on_order = True
        """Whether the outcome might differ if the derivations came in another order."""

        self.outcome = self._unpack()
        if listener or self.was_cut:
            return

        # Order matters if it selects the results, or one of the several derivations of a result.
        self.depends_on_order = self.outcome.truncated or self._has_more_derivations_than_results()
        if self.depends_on_order and parser.input.grammar.has_deep_patterns:
            self._repeat_in_order()

    def _has_more_derivations_than_results(self) -> bool:
        roots, count = self.forest.roots, len(self.outcome.results)
        if self.forest.final_pass.is_ambiguous:
            return count_derivations(roots, cap=count + 1) > count
        return len(roots) > count

    def _repeat_in_order(self) -> None:
        """Replace the outcome by the one in the canonical order, if there is time to find it."""
        try:
            self.forest = self.parser.parse_in_order()
            outcome = self._unpack()
        except LimitError:
            self.was_cut = True
        if not self.was_cut:
            self.outcome = outcome

    def _unpack(self) -> Outcome:
        index, words, _ = self.parser.input
        builder = ResultBuilder(index.specification, self._sentence, words)
        limit, max_bytes = self._options.limit or None, self._options.max_file_size * MEGABYTE
        results: list[Analysis] = []
        is_truncated = False
        try:
            for derivation in unpack(self.forest.roots, self.parser.deadline):
                if len(results) == limit or 0 < max_bytes < builder.node_count * BYTES_PER_NODE:
                    is_truncated = True
                    break
                results.append(builder.build(derivation))
        except LimitError:
            if not results:
                raise
            self.was_cut = True
        results.sort(key=lambda result: (result.tree, result.annotated))
        return Outcome(self._sentence, bool(results), is_truncated or self.was_cut, results)
