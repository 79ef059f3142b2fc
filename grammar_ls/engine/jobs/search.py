"""The job behind an editor's concordance: finding a grammar's matches in one text.

A search mode is an option that decides which matches are found or how they are written, such as
whether only the longest are kept. An editor offers a grammar's search modes beside its concordance.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.grammar import GrammarDocument, Match, Result
from grammar_ls.core.streaming import MatchColumns, run_long_text
from grammar_ls.engine.job import Job, JobContext
from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms import formalism_of
from grammar_ls.text.disk import display_path
from grammar_ls.workspace.snapshot import Snapshot


class SearchMode(NamedTuple):
    """An option that an editor offers, with the value that was in force and those it may have."""

    name: str
    help: str
    value: str
    choices: Sequence[str]


class SearchResult(NamedTuple):
    """The matches in a text, and the text to which their offsets refer."""

    text: str
    matches: MatchColumns
    """Each output is the match as a test file writes it. Columns cross to the server quickly."""
    truncated: bool
    notes: Sequence[str]
    modes: Sequence[SearchMode]


@dataclass(frozen=True)
class SearchJob(Job[SearchResult]):
    """Runs a grammar on a text file. Even a live search gets the full timeout."""

    file: Path

    def run(self, context: JobContext) -> SearchResult:
        grammar, files = context.load(context.resolve_grammar(context.files).with_full_timeout())
        if grammar.is_parser:
            raise UnsupportedError(
                f"{display_path(files.path)}: this grammar parses whole sentences, so it has no "
                "matches for a concordance; try sentences in the playground instead"
            )
        text = files.text(self.file).string
        outcome = run_long_text(grammar, text, context.progress)
        matches = _as_written(outcome.results, text)
        return SearchResult(text, matches, outcome.truncated, grammar.notes, _search_modes(files))


def _as_written(results: Sequence[Result], text: str) -> MatchColumns:
    """Return some matches, each with its output or else with the text that it covers."""
    if isinstance(results, MatchColumns):
        rows = zip(results.starts, results.ends, results.outputs, strict=True)
        outputs = [output or text[start:end] for start, end, output in rows]
    else:
        outputs = [match.spellings(text)[0] for match in results if isinstance(match, Match)]
    return replace(MatchColumns.of(results), outputs=outputs)


def _search_modes(files: Snapshot) -> list[SearchMode]:
    document_type = files.view.document_type(files.path)
    formalism = formalism_of(files.path, document_type, files)
    fixed = (
        document_type.fixed_options
        if document_type and issubclass(document_type, GrammarDocument)
        else ()
    )
    return [
        SearchMode(
            option.name, option.help, str(files.options[option]).lower(), option.value_type.choices
        )
        for option in (formalism.options if formalism else ())
        if option.is_search_mode and option not in fixed
    ]
