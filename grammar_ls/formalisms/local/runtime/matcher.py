"""Finds a local grammar's matches in a text, applies the match policy, and builds the outputs.

A fast recogniser finds candidate spans, and a slower path search computes their outputs. If the
recogniser is not exact for the grammar, the search decides the spans too. The match policy keeps
the longest spans, the shortest or all. Candidates are parallel numpy arrays, so the work per match
is done in bulk.

`symbols` has each token's input symbol, the class of tokens that the grammar cannot tell apart from
it. Spans lie between boundaries: boundary 2i is before the white space that precedes token i, and
2i + 1 is after it.
"""

from collections.abc import Sequence
from itertools import chain, compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.grammar import Outcome, Progress
from grammar_ls.core.options import MATCH, MatchPolicy
from grammar_ls.core.streaming import MatchColumns
from grammar_ls.formalisms.local.formats.dela.writer import escape_form
from grammar_ls.formalisms.local.model.terms import MetaSymbol
from grammar_ls.formalisms.local.runtime.arrays import IntArray, map_distinct, run_ends, run_starts
from grammar_ls.formalisms.local.runtime.letter_recognizer import code_points_at
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.recognizer import RtnRecognizer
from grammar_ls.formalisms.local.runtime.rows import group_rows
from grammar_ls.formalisms.local.runtime.scanner import scan
from grammar_ls.formalisms.local.runtime.templates import SpanTransduction, fill_templates
from grammar_ls.formalisms.local.runtime.tokenizer import TokenizedText, TokenSequence, tokenize
from grammar_ls.formalisms.local.runtime.transducer import RtnTransducer
from grammar_ls.text.disk import MEGABYTE


class MatchCandidates(NamedTuple):
    """The spans that match, sorted by start and end, before the match policy chooses among them.

    A left context is text that must precede a match but is not part of it. With left contexts, the
    same span can be found from several tokens, and has a row for each of those tokens.
    """

    origins: IntArray
    """The index of the first token that was read, which is in the left context if there is one."""
    starts: IntArray
    """The boundary at which each span starts."""
    ends: IntArray
    """The boundary at which each span ends."""
    frontier: int
    """The first token from which matching needs more of the text than is known."""
    transduction_ids: IntArray | None = None
    """The index of each span's outputs in `transductions`, if more than the recogniser has run."""
    transductions: Sequence[SpanTransduction] = ()
    truncated: bool = False
    """Whether the search reached a limit, so that some matches may be missing."""


class Matcher:
    """The matcher of one grammar.

    It fills caches as it runs, so later texts are faster than the first. It is not thread-safe.
    """

    def __init__(self, machine: RtnMachine) -> None:
        self.machine = machine
        self._recognizer = RtnRecognizer(machine.tables, machine.symbol_table.symbols)
        self._transducer = RtnTransducer(machine)

    def run(self, text: str, deadline: Deadline, progress: Progress | None) -> Outcome:
        """Return the matches in a text that is held in memory, and whether it is accepted."""
        tokens = tokenize(text, self.machine.lexicon.alphabet)
        symbols = self.machine.symbol_table.encode_whole_text(tokens, deadline)
        candidates = self.find_candidates(tokens, symbols, len(symbols), deadline, progress)
        everywhere = range(2 * len(tokens))
        matches, truncated = self.build_matches(
            tokens, symbols, candidates, everywhere, 0, deadline
        )
        return Outcome(text, self.accepts(tokens, symbols, deadline), truncated, matches)

    def accepts(self, tokens: TokenSequence, symbols: IntArray, deadline: Deadline) -> bool:
        """Return whether one match spans the whole text, with or without its trailing space."""
        if not self.machine.is_recognizer_exact:
            return self._transducer.matches_whole_text(tokens, symbols, deadline)
        end_symbols = {int(symbols[-1]), self.machine.symbol_table.end_symbol(has_space=False)}
        return any(
            self._recognizer.accepts(chain(symbols.data[:-1], [end]), deadline)
            for end in end_symbols
        )

    def find_candidates(
        self,
        tokens: TokenSequence,
        symbols: IntArray,
        horizon: int,
        deadline: Deadline,
        progress: Progress | None = None,
    ) -> MatchCandidates:
        """Return the spans that match, using only the tokens before `horizon`.

        The symbols from the horizon on may change when more of the text is known.
        """
        if not self.machine.is_recognizer_exact:
            return self._search_candidates(tokens, symbols, horizon, deadline, progress)
        policy, origins = self.machine.options[MATCH], np.arange(horizon)
        origins, ends, frontier = scan(
            self._recognizer, symbols, origins, policy, horizon, deadline
        )
        return MatchCandidates(origins, 2 * origins + 1, ends, frontier)

    def _search_candidates(
        self,
        tokens: TokenSequence,
        symbols: IntArray,
        horizon: int,
        deadline: Deadline,
        progress: Progress | None,
    ) -> MatchCandidates:
        """Run the path search from each token at which the recogniser says a match may start."""
        viable = self._viable_origins(tokens, symbols, horizon, deadline)
        proposed, _, frontier = scan(
            self._recognizer, symbols, viable, "shortest", horizon, deadline
        )
        if self.machine.starts_on_space and MetaSymbol.BLANK in self.machine.tables.gap_terms:
            # The recogniser never reads a space at the start of a match, so it cannot propose.
            proposed = np.arange(min(frontier, len(tokens) - 1))
        origins, ids, results, search_frontier = self._transducer.transduce_origins(
            tokens, symbols, proposed, horizon, deadline, progress
        )
        fields = [
            (result.start, result.end, result.weight, len(result.templates)) for result in results
        ]
        columns = np.array(fields, np.int64).reshape(-1, 4).T
        starts, ends, weights, template_counts = (column[ids] for column in columns)
        starts, ends = 2 * origins + starts, 2 * origins + ends

        is_kept = template_counts > 0
        truncated = not is_kept.all()
        if self.machine.weighted_automata:
            # Left contexts of different lengths can lead to the same start, so only the rows with
            # the highest weight for their start are kept.
            best_weights = np.full(2 * len(tokens), weights.min(initial=0))
            np.maximum.at(best_weights, starts[is_kept], weights[is_kept])
            is_kept &= weights == best_weights[starts]
        rows = np.lexsort((origins, ends, starts))
        rows = rows[is_kept[rows]]
        frontier = min(frontier, search_frontier)
        return MatchCandidates(
            origins[rows], starts[rows], ends[rows], frontier, ids[rows], results, truncated
        )

    def _viable_origins(
        self, tokens: TokenSequence, symbols: IntArray, horizon: int, deadline: Deadline
    ) -> IntArray:
        """Return the tokens before `horizon`, except those that their first letter rules out.

        The recogniser knows nothing of letters. If a match can begin in morphological mode, it
        would therefore propose every token.
        """
        if (first_sets := self._recognizer.first_sets) is None:
            return np.arange(horizon)
        machine = self.machine

        def fits_token(symbol: int) -> bool:
            reads = machine.symbol_table.symbols[symbol].reads
            return any(term in first_sets.token_terms for term, _ in reads)

        def fits_letter(code_point: int) -> bool:
            terms = machine.letter_matcher.terms_starting_with(chr(code_point), deadline)
            return not terms.isdisjoint(first_sets.letter_terms)

        is_viable = map_distinct(fits_token, symbols[:horizon])
        is_viable |= map_distinct(fits_letter, code_points_at(tokens, np.s_[1 : 2 * horizon : 2]))
        return np.flatnonzero(is_viable)

    def apply_policy(self, candidates: MatchCandidates) -> NDArray[np.bool_]:
        """Return a mask of the candidates that the match policy keeps."""
        starts, ends, policy = candidates.starts, candidates.ends, self.machine.options[MATCH]
        if self.machine.is_recognizer_exact:  # No span is found twice.
            return _select_spans(starts, ends, policy)
        is_first = run_starts(starts) | run_starts(ends)
        span_ids: IntArray = is_first.cumsum() - 1
        return _select_spans(starts[is_first], ends[is_first], policy)[span_ids]

    def build_matches(
        self,
        tokens: TokenizedText,
        symbols: IntArray,
        candidates: MatchCandidates,
        start_range: range,
        text_offset: int,
        deadline: Deadline,
    ) -> tuple[MatchColumns, bool]:
        """Return the selected matches with their outputs, and whether a limit truncated them.

        Only the matches that start at a boundary in `start_range` are built. `text_offset` is
        added to their offsets, for a text that is a window of a longer one.
        """
        starts, ends = candidates.starts, candidates.ends
        is_in_range = (starts >= start_range.start) & (starts < start_range.stop)
        kept = (self.apply_policy(candidates) & is_in_range).nonzero()[0]
        if not len(kept):
            return MatchColumns(), candidates.truncated

        # The size of the results is estimated first, so that they are cut before they are built.
        result_ids, results = self.transduce(tokens, symbols, candidates, kept, deadline)
        offsets = np.asarray(tokens.boundary_offsets)
        widths = (offsets[ends[kept]] - offsets[starts[kept]])[: len(result_ids)]
        fields = [
            (result.fixed_size, result.copying_count, len(result.templates)) for result in results
        ]
        fixed_sizes, copying_counts, template_counts = np.array(fields).T
        sizes = fixed_sizes[result_ids] + copying_counts[result_ids] * widths
        max_size = self.machine.options.max_file_size * MEGABYTE
        count = int(sizes.cumsum().searchsorted(max_size)) + 1
        truncated = (
            candidates.truncated or count < len(kept) or any(result.truncated for result in results)
        )

        result_ids = result_ids[:count]
        kept = kept[: len(result_ids)]
        escape = escape_form if self.machine.writes_entries else None
        outputs = fill_templates(tokens, candidates.origins[kept], result_ids, results, escape)
        kept = kept.repeat(template_counts[result_ids])
        starts, ends, outputs = _sort_and_deduplicate(starts[kept], ends[kept], outputs)
        start_offsets = tokens.original_offsets(starts, text_offset)
        end_offsets = tokens.original_offsets(ends, text_offset)
        return MatchColumns(start_offsets, end_offsets, outputs), truncated

    def transduce(
        self,
        tokens: TokenSequence,
        symbols: IntArray,
        candidates: MatchCandidates,
        kept: IntArray,
        deadline: Deadline,
    ) -> tuple[IntArray, list[SpanTransduction]]:
        """Return for each kept candidate an index into a list of the distinct transductions.

        That list is returned too. The array of indexes is cut short if the results would exceed the
        size limit.
        """
        if candidates.transduction_ids is None:
            origins, ends = candidates.origins[kept], candidates.ends[kept]
            return self._transducer.transduce_spans(tokens, symbols, origins, ends, deadline)
        ids = candidates.transduction_ids[kept]
        groups = group_rows(ids)
        return groups.ids, [candidates.transductions[index] for (index,) in groups.distinct(ids)]


def _sort_and_deduplicate(
    starts: IntArray, ends: IntArray, outputs: list[str]
) -> tuple[IntArray, IntArray, list[str]]:
    """Sort the outputs of each span, and remove the duplicates. The spans are sorted already."""
    is_like_next = (starts[1:] == starts[:-1]) & (ends[1:] == ends[:-1])
    if not is_like_next.any():
        return starts, ends, outputs
    # Only the spans with several outputs need any work in Python.
    changes = np.diff(is_like_next, prepend=False, append=False).nonzero()[0]
    is_kept = [True] * len(outputs)
    for first, stop in zip(changes[::2].tolist(), (changes[1::2] + 1).tolist(), strict=True):
        distinct = sorted(set(outputs[first:stop]))
        outputs[first : first + len(distinct)] = distinct
        if repeated_count := stop - first - len(distinct):
            is_kept[stop - repeated_count : stop] = [False] * repeated_count
    rows = np.flatnonzero(is_kept)
    return starts[rows], ends[rows], list(compress(outputs, is_kept))


def _select_spans(starts: IntArray, ends: IntArray, policy: MatchPolicy) -> NDArray[np.bool_]:
    """Return a mask of the sorted, distinct spans that a match policy keeps.

    "longest" drops a span that is inside another, and "shortest" a span that contains another.
    Spans that merely overlap are all kept.
    """
    if policy == "all" or len(ends) < 2:
        return np.ones(len(ends), bool)
    if policy == "longest":
        is_kept = run_ends(starts)
        furthest_end = np.maximum.accumulate(np.where(is_kept, ends, 0))
        is_kept[1:] &= ends[1:] > furthest_end[:-1]
        return is_kept
    is_kept = run_starts(starts)
    nearest_end = np.minimum.accumulate(np.where(is_kept, ends, ends.max() + 1)[::-1])[::-1]
    is_kept[:-1] &= ends[:-1] < nearest_end[1:]
    return is_kept
