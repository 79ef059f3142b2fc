"""The command `grammarLs.concordance`, which lists a grammar's matches in a corpus.

The server keeps the latest concordances. A client repeats the command after every change, and to
sort or to export. The corpus is searched again only if a file that the search used has changed, and
only the lines that the client asks for are sent.
"""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from grammar_ls.core.arguments import Arguments
from grammar_ls.core.grammar import Export
from grammar_ls.engine.concordance import SORT_ORDERS, ComparedConcordance, Excerpt, Hit
from grammar_ls.engine.jobs.search import SearchJob, SearchResult
from grammar_ls.engine.writing import write_export
from grammar_ls.errors import UsageError
from grammar_ls.formalisms import parse_options
from grammar_ls.server.features.commands.arguments import resolve_file
from grammar_ls.server.session import Session
from grammar_ls.text.disk import check_output_is_not_input
from grammar_ls.text.messages import join_with_or
from grammar_ls.text.spans import Span
from grammar_ls.workspace.snapshot import Snapshot

MAX_KEPT_CONCORDANCES = 8
DEFAULT_LINE_COUNT = 500

RunSearch = Callable[[SearchJob, Snapshot, Mapping[str, object]], Awaitable[SearchResult]]
"""Runs a search with the client's options, and records the files that it used in the snapshot."""


class _KeptConcordance(NamedTuple):
    concordance: ComparedConcordance
    files: Snapshot
    """The files and the options of the search, by which it is found to be stale."""
    search_number: int
    """Tells this search apart from all others, so that a client knows when there was a new one."""


class Concordances:
    """The latest concordance of each pair of a grammar and a corpus."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._kept: dict[tuple[Path, Path], _KeptConcordance] = {}
        self._search_numbers = count(1)

    async def execute(self, arguments: Arguments, run_search: RunSearch) -> object:
        """Carry out the command, and return its serialized result."""
        session, to_path = self._session, self._session.translator.to_path
        grammar = to_path(arguments.get_string("uri"))
        corpus = resolve_file(arguments.get_string("file"), grammar, to_path)
        order = arguments.get_string("sort", "text")
        if order not in SORT_ORDERS:
            raise UsageError(f"'sort' must be {join_with_or(list(SORT_ORDERS))}, not '{order}'")
        changes_only = arguments.get_flag("changesOnly")
        line_count = max(arguments.get_int("lines", DEFAULT_LINE_COUNT), 0)
        options = arguments.get_mapping("options")
        files = session.files.snapshot(grammar, parse_options(options, grammar.parent))
        output = None
        if arguments.has_argument("output"):
            output = resolve_file(arguments.get_string("output"), grammar, to_path)

        kept = self._kept.get((grammar, corpus))
        if not (kept and arguments.get_flag("live") and await self._is_current(kept, files)):
            files.view.depend_on([corpus])
            search = await run_search(SearchJob(corpus), files, options)
            previous = kept.concordance if kept else None
            concordance = await session.run_in_thread(lambda: ComparedConcordance(search, previous))
            kept = _KeptConcordance(concordance, files, next(self._search_numbers))
        if arguments.get_flag("newBaseline"):
            kept = kept._replace(concordance=kept.concordance.as_baseline())
        self._keep((grammar, corpus), kept)

        def respond() -> object:
            hits = kept.concordance.hits(order, changes_only=changes_only)
            if output:
                self._export(kept, hits, output, corpus)
            return session.protocol.serialize_result(self._describe(kept, hits, line_count))

        return await session.run_in_thread(respond)

    async def _is_current(self, kept: _KeptConcordance, files: Snapshot) -> bool:
        return kept.files.overrides == files.overrides and not await self._session.run_in_thread(
            lambda: kept.files.view.is_outdated_by(files.view)
        )

    def _keep(self, key: tuple[Path, Path], kept: _KeptConcordance) -> None:
        """Store a concordance as the most recently used, and drop the least recently used."""
        self._kept.pop(key, None)
        self._kept[key] = kept
        if len(self._kept) > MAX_KEPT_CONCORDANCES:
            del self._kept[next(iter(self._kept))]

    def _export(
        self, kept: _KeptConcordance, hits: Sequence[Hit], output: Path, corpus: Path
    ) -> None:
        check_output_is_not_input(output, kept.files.view.read_paths)
        content = kept.concordance.export(hits, output, kept.files.path, corpus)
        write_export(Export({output: content}), output, kept.files.refreshed())

    def _describe(
        self, kept: _KeptConcordance, hits: Sequence[Hit], line_count: int
    ) -> dict[str, object]:
        concordance, to_range = kept.concordance, self._session.translator.to_range
        return {
            "search": kept.search_number,
            "matches": len(concordance.search.matches),
            "gained": len(concordance.gained),
            "lost": len(concordance.lost),
            "truncated": concordance.is_truncated,
            "summary": concordance.summarize(),
            "notes": list(concordance.search.notes),
            "modes": [mode._asdict() for mode in concordance.search.modes],
            "lines": [
                {
                    **hit._asdict(),
                    **concordance.excerpt(hit)._asdict(),
                    "range": to_range(concordance.text, Span(hit.start, hit.end)),
                    "change": concordance.change_of(hit),
                }
                for hit in hits[:line_count]
            ],
            "remaining": max(len(hits) - line_count, 0),
        }


async def add_contexts(
    session: Session,
    grammar_path: Path,
    options: Mapping[str, object],
    corpus_path: Path,
    results: Sequence[dict[str, Any]],
) -> None:
    """Add the keys `range`, `before`, `matched` and `after` to the matches of `grammarLs.run`."""
    files = session.files.snapshot(grammar_path, parse_options(options, grammar_path.parent))

    def add_to_matches() -> None:
        text = files.text(corpus_path)
        for match in (result for result in results if "start" in result):
            span = Span(match["start"], match["end"])
            match["range"] = session.translator.to_range(text, span)
            match |= Excerpt.of(text.string, *span)._asdict()

    await session.run_in_thread(add_to_matches)
