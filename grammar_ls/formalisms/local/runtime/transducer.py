"""Computes the outputs of a local grammar's matches with the path search, and memoises them.

Each token has an input symbol, the class of tokens that the grammar cannot tell apart from it. The
result of a search depends only on the input symbols that it examined, and for some grammars on the
text of those tokens too. The result is cached under that key, so a pattern that recurs in a corpus
is searched once.

A transduction is a matched span with templates for its outputs. A span runs from a token, its
origin, to a boundary: boundary 2i is before the white space that precedes token i, and 2i + 1 is
after it. A left context is text that must precede a match but is not part of it.
"""

from collections.abc import Hashable, Iterable
from itertools import count
from typing import Any

import numpy as np

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.options import MATCH
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.local.options import MAX_OUTPUTS, OUTPUT
from grammar_ls.formalisms.local.runtime.arrays import IntArray, map_distinct, map_pairs
from grammar_ls.formalisms.local.runtime.chart import PathItem
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.path_search import PathSearch
from grammar_ls.formalisms.local.runtime.templates import OutputTemplate, SpanTransduction
from grammar_ls.formalisms.local.runtime.text_view import (
    BOUNDARY_STEP,
    START_POSITION,
    TOKEN_STEP,
    OutputPiece,
    TextView,
)
from grammar_ls.formalisms.local.runtime.tokenizer import TokenSequence
from grammar_ls.formalisms.local.runtime.traces import ArcStep, TraceEvent, drop_left_context

MAX_CACHE_SIZE = 1_000_000

# Spans of more tokens seldom recur, so each gets an equivalence class of its own.
_MAX_COMPARED_TOKENS = 24
# The prefixes of words at which morphological mode fails are cached only below this length.
_MAX_PREFIX_LENGTH = 12


class RtnTransducer:
    """The memoised path search of one grammar."""

    def __init__(self, machine: RtnMachine) -> None:
        self._machine = machine
        self._span_cache: dict[Hashable, SpanTransduction] = {}
        self._search_trie: dict[Hashable, Any] = {}
        """A trie over tokens. A leaf has the results of a search that examined just its path."""
        self._failing_prefixes: set[tuple[int, str]] = set()
        """Pairs of a symbol and the first letters of a word, with which no match can start."""
        self._cache_size = 0

    def equivalence_classes(self, symbols: IntArray, origins: IntArray, ends: IntArray) -> IntArray:
        """Return a class id for each span. Spans share one only if they have the same transduction.

        The classes come from partition refinement: first by a span's width and the gap after it,
        and then by each of its symbols in turn.
        """
        machine, widths = self._machine, ends - 2 * origins
        if not machine.has_outputs:
            return widths
        if machine.depends_on_text or len(ends) < 2:
            return np.arange(len(ends))
        class_ids = count()
        gap_ids: dict[Hashable, int] = {}
        symbol_by_id = machine.symbol_table.symbols

        def gap_id(symbol: int) -> int:
            return gap_ids.setdefault(symbol_by_id[symbol].gap, len(gap_ids))

        def new_class(_left: int, _right: int) -> int:
            return next(class_ids)

        classes = map_pairs(new_class, widths, map_distinct(gap_id, symbols[ends >> 1]))
        longer = np.arange(len(ends))
        for length in range(_MAX_COMPARED_TOKENS):
            longer = longer[widths[longer] >> 1 > length]
            next_symbols = symbols[origins[longer] + length]
            classes[longer] = map_pairs(new_class, classes[longer], next_symbols)
        classes[longer] = next(class_ids) + np.arange(len(longer))
        return classes

    def transduce_span(
        self, tokens: TokenSequence, symbols: IntArray, origin: int, end: int, deadline: Deadline
    ) -> SpanTransduction:
        """Return the outputs of a known match from the token `origin` to the boundary `end`."""
        machine, next_token, width = self._machine, end >> 1, end - 2 * origin
        if not machine.has_outputs:
            key: Hashable = width
        else:
            symbol_ids = symbols.data
            # Of the token after the span, only the gap before it matters.
            gap = machine.symbol_table.symbols[symbol_ids[next_token]].gap
            text = tokens.text_between(2 * origin + 1, end) if machine.depends_on_text else None
            key = (symbol_ids[origin:next_token].tobytes(), gap, width, text)

        result = self._span_cache.get(key)
        if result is None:
            end_position = width * BOUNDARY_STEP
            if machine.has_outputs:
                view = TextView(tokens, symbols, origin)
                search = PathSearch(machine, view, deadline, end_position)
                paths = [path for path in self._run(search) if path.position == end_position]
                (result,) = self._collect_transductions(search, paths)
            else:
                template = self.build_template([], START_POSITION, end_position)
                result = SpanTransduction(
                    1, width, weight=0, templates=(template,), truncated=False
                )
            self._count_cached(width, [result])
            self._span_cache[key] = result
        return result

    def transduce_from(
        self, tokens: TokenSequence, symbols: IntArray, origin: int, deadline: Deadline
    ) -> tuple[list[SpanTransduction], int]:
        """Return the matches of all paths from a token, and the last token that they examine."""
        symbol_ids, token_ids = symbols.data, tokens.token_ids.data
        distinct, depends_on_text = tokens.distinct_tokens, self._machine.depends_on_text

        def key(index: int) -> Hashable:
            if depends_on_text:
                return symbol_ids[index], distinct[token_ids[index]]
            return symbol_ids[index]

        index, node = origin, self._search_trie.get(key(origin))
        while isinstance(node, dict):
            index += 1
            node = node.get(key(index))
        if node is not None:
            return node, index

        results, examined = self._search_from(tokens, symbols, origin, deadline)
        last = max(origin + examined, index)
        self._count_cached(examined, results)
        node = self._search_trie
        for index in range(origin, last):
            node = node.setdefault(key(index), {})
        node[key(last)] = results
        return results, last

    def _search_from(
        self, tokens: TokenSequence, symbols: IntArray, origin: int, deadline: Deadline
    ) -> tuple[list[SpanTransduction], int]:
        """Search from a token, and return the results and how many more tokens were examined.

        In morphological mode, which matches letter by letter, most words fail within a few letters.
        The failing prefix is cached, since every other word with the same symbol and the same
        prefix fails too.
        """
        symbol, token = int(symbols[origin]), tokens.text_between(2 * origin + 1, 2 * origin + 2)
        lengths = range(1, min(len(token), _MAX_PREFIX_LENGTH))
        if any((symbol, token[:length]) in self._failing_prefixes for length in lengths):
            return [], 0
        view = TextView(tokens, symbols, origin)
        search = PathSearch(self._machine, view, deadline)
        results = self._collect_transductions(search, self._run(search))
        if (
            self._machine.starts_on_space
            and self._machine.symbol_table.symbols[symbol].gap.has_space
        ):
            results += self._collect_transductions(search, self._run(search, from_space=True))
        letter_count = view.examined_offset - view.offset(START_POSITION)
        failed_in_first_token = not results and not view.last_examined_token
        if failed_in_first_token and letter_count in lengths and token[0] != "{":
            self._failing_prefixes.add((symbol, token[:letter_count]))
        return results, view.last_examined_token

    def matches_whole_text(
        self, tokens: TokenSequence, symbols: IntArray, deadline: Deadline
    ) -> bool:
        """Return whether one match spans all the tokens, with none of them in a left context."""
        search = PathSearch(self._machine, TextView(tokens, symbols, 0), deadline)
        return any(
            drop_left_context(search.traces.events(path.trace))[0] == START_POSITION
            for path in self._run(search)
            if path.position // TOKEN_STEP == len(tokens) - 1 and path.bindings is not None
        )

    def _run(self, search: PathSearch, *, from_space: bool = False) -> list[PathItem]:
        try:
            return search.run_from_space() if from_space else search.run()
        except RecursionError:
            cause = "contexts or graphs with weights nest too deeply on this text"
            raise LimitError(f"{self._machine.network.name}: {cause}") from None

    def _count_cached(self, token_count: int, results: list[SpanTransduction]) -> None:
        """Add the estimated size of a new cache entry, and clear the caches if they are full."""
        piece_count = sum(len(template) for result in results for template in result.templates)
        self._cache_size += 5 + token_count + piece_count
        if self._cache_size > MAX_CACHE_SIZE:
            self._span_cache.clear()
            self._search_trie.clear()
            self._failing_prefixes.clear()
            self._cache_size = 0

    def _collect_transductions(
        self, search: PathSearch, paths: Iterable[PathItem]
    ) -> list[SpanTransduction]:
        """Group completed paths by their spans, and turn their traces into output templates."""
        traces_by_span: dict[tuple[int, int], list[list[TraceEvent]]] = {}
        overflowed_ends: set[int] = set()
        weight = 0
        for path in paths:
            if path.bindings is None:
                overflowed_ends.add(path.position)
                continue
            weight = path.weight  # The search has kept only paths of the same, highest weight.
            start, events = drop_left_context(search.traces.events(path.trace))
            if start < path.position:
                traces_by_span.setdefault((start, path.position), []).append(events)

        limit = self._machine.options[MAX_OUTPUTS]
        results = []
        for start, end in self._prune_spans(traces_by_span):
            built = (self.build_template(trace, start, end) for trace in traces_by_span[start, end])
            templates = tuple(dict.fromkeys(built))
            truncated = end in overflowed_ends or len(templates) > limit
            boundaries = start // BOUNDARY_STEP, end // BOUNDARY_STEP
            results.append(SpanTransduction(*boundaries, weight, templates[:limit], truncated))
        # With tests on variables, the paths that exceeded the chart's limit may have been the only
        # ones to reach some end. A result without templates reports that matches may be missing.
        if overflowed_ends - {end for _, end in traces_by_span}:
            results.append(SpanTransduction(1, 1, weight, templates=(), truncated=True))
        return results

    def _prune_spans(self, spans: Iterable[tuple[int, int]]) -> Iterable[tuple[int, int]]:
        """Keep for each start only the end that the match policy could choose."""
        policy = self._machine.options[MATCH]
        if policy == "all":
            return spans
        return dict(sorted(spans, reverse=policy == "shortest")).items()

    def build_template(self, events: list[TraceEvent], start: int, end: int) -> OutputTemplate:
        """Return the template of one path's outputs, interleaved with the text if they merge."""
        pieces: list[OutputPiece] = []
        is_merged = self._machine.options[OUTPUT] == "merge"
        copied_until = start
        for position, output in [*events, (end, ())]:
            if is_merged and copied_until < position:
                pieces.append((copied_until, position))
                copied_until = position
            if output and not isinstance(output, ArcStep):
                pieces += output
        return tuple(pieces)
