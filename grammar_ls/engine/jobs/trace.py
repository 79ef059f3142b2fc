"""The job `trace`: the boxes of a graph that each match in a sentence or a corpus passes through.

A walk lists the boxes that a match visits in one run through one graph. A match has a walk for the
main graph and for each call of a subgraph, and more if it is ambiguous.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.debugging import MatchTrace, Reason, Walk
from grammar_ls.core.grammar import Outcome
from grammar_ls.engine.job import CommandJob, JobContext
from grammar_ls.errors import UnsupportedError, UsageError
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import pluralize
from grammar_ls.text.pages import PositionEncoding
from grammar_ls.text.spans import Location
from grammar_ls.workspace.snapshot import Snapshot


class Trace(NamedTuple):
    """The walks of the matches in one input."""

    matches: Sequence[MatchTrace]
    files: Snapshot
    outcome: Outcome | None = None
    """For a sentence, the result of running it."""
    stops: Sequence[Reason] = ()
    """For a sentence that has no match, the nearest misses, best first."""


@dataclass(frozen=True)
class TraceJob(CommandJob[Trace]):
    """Traces the matches in a sentence, or in a file."""

    name = "trace"
    progress_title = "Tracing the matches"
    can_run_live = True

    sentence: str | None = None
    file: Path | None = None

    def run(self, context: JobContext) -> Trace:
        if (self.sentence is None) == (self.file is None):
            raise UsageError("grammarLs.trace needs either 'sentence' or 'file'")
        grammar, files = context.load()
        text = files.text(self.file).string if self.file else self.sentence or ""
        matches = grammar.debugger.trace_matches(text)
        if self.file and matches is None:
            raise UnsupportedError(f"{display_path(files.path)}: it has no matches to trace")
        if self.file or matches:
            return Trace(matches or [], files, None if self.file else grammar.run(text))

        report = grammar.debugger.explain(text)
        if not report.accepted:
            return Trace([], files, grammar.run(text), report.reasons)
        # A graph that is no search, such as one for inflection, still explains its steps.
        walk = tuple(reason.location for reason in report.reasons)
        return Trace([MatchTrace(0, len(text), frozenset([walk]))], files, grammar.run(text))

    def to_json(self, result: Trace) -> object:
        def describe(location: Location) -> dict[str, object]:
            text = result.files.text(location.path)
            line, character = text.position(location.span.start, PositionEncoding.UTF16)
            return {"path": str(location.path), "line": line, "character": character}

        # A corpus has many matches but few distinct walks, so each walk is sent once.
        indexes: dict[Walk, int] = {}
        matches = [
            {
                "start": start,
                "end": end,
                "walks": [indexes.setdefault(walk, len(indexes)) for walk in sorted(walks)],
                **({"truncated": True} if truncated else {}),
            }
            for start, end, walks, truncated in result.matches
        ]
        return {
            "walks": [list(map(describe, walk)) for walk in indexes],
            "matches": matches,
            "stops": [
                {"message": stop.message, **describe(stop.location)} for stop in result.stops
            ],
            **({"outcome": result.outcome.to_json()} if result.outcome else {}),
        }

    def summarize(self, result: Trace) -> list[str]:
        return [f"traced {pluralize(len(result.matches), 'span')}"]
