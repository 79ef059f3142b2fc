"""The jobs that only some grammars can do: analysing words and proofreading."""

from collections.abc import Iterable, Sequence

from grammar_ls.engine.loading import Loader, able
from grammar_ls.errors import UsageError
from grammar_ls.language.abilities import Proofreading
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.disk import shown
from grammar_ls.workspace.settings import Tie
from grammar_ls.workspace.snapshot import Snapshot


def analyze(files: Snapshot, loader: Loader, words: Iterable[str]) -> list[dict[str, object]]:
    return list(map(_proofreader(files, loader).analyze, words))


def corrections(files: Snapshot, loader: Loader) -> Sequence[Diagnostic]:
    """What is wrong in a plain text, by the language that the settings tie it to."""
    grammar = _proofreader(files.about(_tie(files).language), loader)
    return grammar.corrections(files.text(files.path).string)


def gather(files: Snapshot, loader: Loader) -> None:
    """Add a plain text's words to the store that the settings name for it."""
    tie = _tie(files)
    if tie.store:
        grammar = _proofreader(files.about(tie.language), loader)
        grammar.gather(files.text(files.path).string, files.path.as_uri(), tie.store)


def _proofreader(files: Snapshot, loader: Loader) -> Proofreading:
    return able(loader.load(files), Proofreading, "analyse words", files)


def _tie(files: Snapshot) -> Tie:
    if files.tie is None:
        raise UsageError(f"{shown(files.path)}: the settings tie it to no language")
    return files.tie
