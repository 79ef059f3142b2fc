"""Computes the outputs of a local grammar's matches, with whichever search suits them.

Many tokens are searched together, in batches, by the lockstep search. The path search takes the few
that this abandons, and all the tokens of a short text. Its result depends only on the input symbols
that it examined, which are classes of tokens, and for some grammars on the text of those tokens
too. The result is cached under that key, so a pattern that recurs is searched once.

A transduction is a matched span with templates for its outputs. A span runs from a token, its
origin, to a boundary: boundary 2i is before the white space that precedes token i, and 2i + 1 is
after it. A left context is text that must precede a match but is not part of it.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.grammar import Progress
from grammar_ls.core.options import MATCH
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.local.runtime.arrays import IntArray, map_distinct, run_ends, run_starts
from grammar_ls.formalisms.local.runtime.chart import PathItem
from grammar_ls.formalisms.local.runtime.lockstep_search import LockstepSearch
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.path_search import PathSearch
from grammar_ls.formalisms.local.runtime.rows import group_rows
from grammar_ls.formalisms.local.runtime.templates import SpanTransduction
from grammar_ls.formalisms.local.runtime.text_view import (
    BOUNDARY_STEP,
    START_POSITION,
    TOKEN_STEP,
    TextView,
)
from grammar_ls.formalisms.local.runtime.thread_effects import LockstepCache
from grammar_ls.formalisms.local.runtime.threads import Threads, TooManyThreadsError
from grammar_ls.formalisms.local.runtime.tokenizer import TokenSequence
from grammar_ls.formalisms.local.runtime.traces import drop_left_context
from grammar_ls.formalisms.local.runtime.transductions import build_template, collect_transductions
from grammar_ls.text.disk import MEGABYTE

MAX_CACHE_SIZE = 1_000_000
MAX_LOCKSTEP_CACHE_SIZE = 120_000

MIN_BATCH_SIZE = 32
"""For fewer origins than this, numpy's overhead makes the lockstep search the slower one."""
MAX_BATCH_SIZE = 65_536


class Transductions(NamedTuple):
    """The transductions of some matches, with a row for each match."""

    origins: IntArray
    ids: IntArray
    """The index of each match's transduction in `distinct`."""
    distinct: list[SpanTransduction]
    frontier: int
    """The first origin from which the search needed more of the text than is known."""


class _Batch(NamedTuple):
    """What the lockstep search has found for some consecutive rows of an array of origins."""

    rows: IntArray
    """For each match, the row of its origin."""
    ids: IntArray
    """For each match, the id of its transduction."""
    abandoned_rows: IntArray
    frontier: int
    stop: int
    """The row after the batch's last."""


class _TransductionIds(dict[SpanTransduction, int]):
    """Numbers transductions as they are first looked up."""

    fixed_size = 0
    """The sum of the `fixed_size` of all of them."""

    def __missing__(self, transduction: SpanTransduction) -> int:
        self.fixed_size += transduction.fixed_size
        index = self[transduction] = len(self)
        return index


class RtnTransducer:
    """The memoised searches of one grammar."""

    def __init__(self, machine: RtnMachine) -> None:
        self._machine = machine
        self._span_cache: dict[Hashable, SpanTransduction] = {}
        self._search_trie: dict[Hashable, Any] = {}
        """A trie over tokens. A leaf has the results of a search that examined just its path."""
        self._cache_size = 0
        self._lockstep_cache: LockstepCache | None = None
        self._by_registers: dict[tuple[int, ...], SpanTransduction] = {}
        """The transduction of the lockstep search's paths, by their end and their registers."""
        self._batch_size = MAX_BATCH_SIZE

    def transduce_spans(
        self,
        tokens: TokenSequence,
        symbols: IntArray,
        origins: IntArray,
        ends: IntArray,
        deadline: Deadline,
    ) -> tuple[IntArray, list[SpanTransduction]]:
        """Return for each known match an index into a list of the distinct transductions.

        That list is returned too. The array of indexes is cut short if the results would exceed the
        size limit.
        """
        machine, ids, widths = self._machine, _TransductionIds(), ends - 2 * origins
        if not machine.has_outputs:
            return map_distinct(lambda width: ids[self._copy(width)], widths), list(ids)

        def run(search: LockstepSearch, rows: slice) -> Threads:
            return search.run(origins[rows], ends=widths[rows])

        result_ids = np.empty(len(origins), np.int64)
        max_size = machine.options.max_file_size * MEGABYTE
        for batch in self._batches(tokens, symbols, origins, len(symbols), run, ids, deadline):
            result_ids[batch.rows] = batch.ids
            for row in batch.abandoned_rows.tolist():
                origin, end = int(origins[row]), int(ends[row])
                result_ids[row] = ids[self._transduce_span(tokens, symbols, origin, end, deadline)]
                if ids.fixed_size > max_size:
                    return result_ids[: row + 1], list(ids)
            if ids.fixed_size > max_size:
                return result_ids[: batch.stop], list(ids)
        return result_ids, list(ids)

    def transduce_origins(
        self,
        tokens: TokenSequence,
        symbols: IntArray,
        origins: IntArray,
        horizon: int,
        deadline: Deadline,
        progress: Progress | None,
    ) -> Transductions:
        """Return the matches of all paths from some sorted origins, using no token from `horizon`.

        For each origin and start, only the end that the match policy could choose is kept.
        """
        machine, ids = self._machine, _TransductionIds()
        from_space = np.zeros(len(origins), bool)
        if machine.starts_on_space:  # An origin that has a space is searched from both its sides.
            table = machine.symbol_table.symbols
            has_space = map_distinct(lambda symbol: table[symbol].gap.has_space, symbols[origins])
            origins = origins.repeat(1 + has_space)
            from_space = ~run_starts(origins)

        def run(search: LockstepSearch, rows: slice) -> Threads:
            return search.run(origins[rows], from_space=from_space[rows])

        frontier = horizon
        origin_parts, id_parts = [], []
        searched_origins: list[int] = []
        searched_ids: list[int] = []
        for batch in self._batches(tokens, symbols, origins, horizon, run, ids, deadline):
            frontier = batch.frontier
            origin_parts.append(origins[batch.rows])
            id_parts.append(batch.ids)
            for origin in dict.fromkeys(origins[batch.abandoned_rows].tolist()):
                if origin >= frontier:
                    break
                results, last_read = self._transduce_from(tokens, symbols, origin, deadline)
                if last_read >= horizon:
                    frontier = origin
                searched_origins += [origin] * len(results)
                searched_ids += map(ids.__getitem__, results)
                if progress:
                    progress(origin / len(tokens))
            if frontier < horizon:
                break
            if progress:
                progress(int(origins[batch.stop - 1]) / len(tokens))

        origins = np.concatenate([*origin_parts, np.array(searched_origins, np.int64)])
        result_ids = np.concatenate([*id_parts, np.array(searched_ids, np.int64)])
        is_settled = origins < frontier
        return Transductions(origins[is_settled], result_ids[is_settled], list(ids), frontier)

    def matches_whole_text(
        self, tokens: TokenSequence, symbols: IntArray, deadline: Deadline
    ) -> bool:
        """Return whether one match spans all the tokens, with none of them in a left context."""
        search = PathSearch(self._machine, TextView(tokens, symbols, 0), deadline)
        with self._nesting_limit():
            paths = search.run()
        return any(
            drop_left_context(search.traces.events(path.trace))[0] == START_POSITION
            for path in paths
            if path.position // TOKEN_STEP == len(tokens) - 1 and path.bindings is not None
        )

    def _copy(self, width: int) -> SpanTransduction:
        """Return the transduction of a span that has no outputs."""
        template = build_template(self._machine, [], START_POSITION, width * BOUNDARY_STEP)
        return SpanTransduction(1, width, weight=0, templates=(template,), truncated=False)

    @contextmanager
    def _nesting_limit(self) -> Iterator[None]:
        try:
            yield
        except RecursionError:
            cause = "contexts or graphs with weights nest too deeply on this text"
            raise LimitError(f"{self._machine.network.name}: {cause}") from None

    # The lockstep search

    def _batches(
        self,
        tokens: TokenSequence,
        symbols: IntArray,
        origins: IntArray,
        horizon: int,
        run: Callable[[LockstepSearch, slice], Threads],
        ids: _TransductionIds,
        deadline: Deadline,
    ) -> Iterator[_Batch]:
        """Search from some origins with `run`, in batches that are halved until they fit."""
        start = 0
        while start < len(origins):
            stop = min(start + self._batch_size, len(origins))
            if stop < len(origins) and origins[stop] == origins[stop - 1]:
                stop += 1  # The attempts from both sides of a space are abandoned together.
            if stop - start < MIN_BATCH_SIZE:
                yield _Batch(origins[:0], origins[:0], np.arange(start, stop), horizon, stop)
                start = stop
                continue
            cache = self._lockstep_cache_with_room()
            search = LockstepSearch(self._machine, cache, tokens, symbols, horizon, deadline)
            try:
                with self._nesting_limit():
                    paths = run(search, slice(start, stop))
            except TooManyThreadsError:
                self._batch_size = max((stop - start) // 2, 1)
                continue
            attempts, result_ids = self._transduce_paths(cache, paths, ids)
            abandoned = search.is_abandoned[origins[start:stop]].nonzero()[0]
            yield _Batch(start + attempts, result_ids, start + abandoned, search.frontier, stop)
            start = stop

    def _lockstep_cache_with_room(self) -> LockstepCache:
        """Return the cache of the lockstep search, which is replaced if it is full."""
        cache = self._lockstep_cache
        if cache and cache.size + len(self._by_registers) <= MAX_LOCKSTEP_CACHE_SIZE:
            return cache
        if cache:
            cache.letters.discard()
        self._by_registers.clear()
        cache = self._lockstep_cache = LockstepCache(self._machine)
        return cache

    def _transduce_paths(
        self, cache: LockstepCache, paths: Threads, ids: _TransductionIds
    ) -> tuple[IntArray, IntArray]:
        """Do what `collect_transductions` does, for the paths of many attempts.

        Return the attempt of each span that is kept, and the id of its transduction.
        """
        machine, table = self._machine, cache.registers
        attempts, ends, registers = paths.attempts, paths.ends, paths.registers
        starts = np.ones_like(ends)
        if machine.has_left_contexts or machine.starts_on_space:
            starts = map_distinct(table.match_start, registers)
        rows = (starts < ends).nonzero()[0]
        if machine.has_left_contexts:
            rows = rows[np.lexsort((starts[rows], attempts[rows]))]
        attempts, starts, ends, registers = (
            column[rows] for column in (attempts, starts, ends, registers)
        )

        # The paths of each span are now consecutive, from one of `firsts` to the next.
        is_new_start = run_starts(attempts) | run_starts(starts)
        firsts = (is_new_start | run_starts(ends)).nonzero()[0]
        stops = np.append(firsts[1:], len(ends))[: len(firsts)]
        if (policy := machine.options[MATCH]) != "all":
            start_ids = is_new_start[firsts].cumsum()
            is_kept = run_ends(start_ids) if policy == "longest" else run_starts(start_ids)
            firsts, stops = firsts[is_kept], stops[is_kept]

        # Spans are grouped by their first registers, and those with more paths by all of them.
        set_ids: dict[bytes, int] = {}
        packed, size = registers.tobytes(), registers.itemsize
        register_sets = registers[firsts]
        ambiguous = (stops - firsts > 1).nonzero()[0]
        register_sets[ambiguous] = [
            set_ids.setdefault(packed[first * size : stop * size], len(table.values) + len(set_ids))
            for first, stop in zip(
                firsts[ambiguous].tolist(), stops[ambiguous].tolist(), strict=True
            )
        ]
        groups = group_rows(register_sets, ends[firsts])
        distinct_ids = [
            ids[self._transduce_registers(cache, end, *registers.data[first:stop])]
            for end, first, stop in groups.distinct(ends[firsts], firsts, stops)
        ]
        return attempts[firsts], np.array(distinct_ids, np.int64)[groups.ids]

    def _transduce_registers(
        self, cache: LockstepCache, end: int, *registers: int
    ) -> SpanTransduction:
        """Return the transduction of the paths of one span, given their registers."""
        result = self._by_registers.get((end, *registers))
        if result is None:
            paths = [cache.registers.path(index, end * BOUNDARY_STEP) for index in registers]
            (result,) = collect_transductions(self._machine, cache.registers.traces, paths)
            self._by_registers[end, *registers] = result
        return result

    # The path search

    def _transduce_span(
        self, tokens: TokenSequence, symbols: IntArray, origin: int, end: int, deadline: Deadline
    ) -> SpanTransduction:
        """Return the outputs of a known match from the token `origin` to the boundary `end`."""
        machine, next_token, width = self._machine, end >> 1, end - 2 * origin
        symbol_ids = symbols.data
        # Of the token after the span, only the gap before it matters.
        gap = machine.symbol_table.symbols[symbol_ids[next_token]].gap
        text = tokens.text_between(2 * origin + 1, end) if machine.depends_on_text else None
        key = (symbol_ids[origin:next_token].tobytes(), gap, width, text)
        result = self._span_cache.get(key)
        if result is None:
            end_position = width * BOUNDARY_STEP
            search = PathSearch(machine, TextView(tokens, symbols, origin), deadline, end_position)
            paths = [path for path in search.run() if path.position == end_position]
            (result,) = collect_transductions(machine, search.traces, paths)
            self._count_cached(width, [result])
            self._span_cache[key] = result
        return result

    def _transduce_from(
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
        """Search from a token, and return the results and how many more tokens were examined."""
        machine, view = self._machine, TextView(tokens, symbols, origin)
        search = PathSearch(machine, view, deadline)
        runs: list[list[PathItem]] = []
        with self._nesting_limit():
            runs.append(search.run())
            if (
                machine.starts_on_space
                and machine.symbol_table.symbols[symbols[origin]].gap.has_space
            ):
                runs.append(search.run_from_space())
        results = []
        for paths in runs:
            results += collect_transductions(machine, search.traces, paths)
        return results, view.last_examined_token

    def _count_cached(self, token_count: int, results: list[SpanTransduction]) -> None:
        """Add the estimated size of a new cache entry, and clear the caches if they are full."""
        piece_count = sum(len(template) for result in results for template in result.templates)
        self._cache_size += 5 + token_count + piece_count
        if self._cache_size > MAX_CACHE_SIZE:
            self._span_cache.clear()
            self._search_trie.clear()
            self._cache_size = 0
