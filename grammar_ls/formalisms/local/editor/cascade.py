"""The editor features of a cascade: completion, hover and highlighting, within one line."""

from collections.abc import Iterator
from pathlib import Path

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.document import Files
from grammar_ls.core.features import CompletionItem, CompletionList, Hover, SemanticToken
from grammar_ls.core.references import MAX_COMPLETIONS
from grammar_ls.core.symbols import SemanticType
from grammar_ls.formalisms.local.formats.csc.reader import FIELDS, CascadeLine, Step
from grammar_ls.formalisms.local.formats.csc.step_graphs import format_graph_name
from grammar_ls.formalisms.local.model.named_files import GRAPH_SUFFIXES
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Span

_NEW_STEP_FIELDS = "${1|Merge,Replace|} Enabled ${2|1,*|} 0"


def complete_in_cascade(
    text: Text, line: CascadeLine, offset: int, graph_names: Iterator[str]
) -> CompletionList | None:
    """Propose a whole step on an empty line, a graph between the quotes, or a field's values."""
    step = line.step
    if line.comment and offset > line.comment.start:
        return None
    if step is None:
        content = text.line_at(offset)
        typed = text[Span(content.start, offset)].lstrip()
        return _complete_name(Span(offset - len(typed), offset), typed, graph_names, is_new=True)
    if step.name_span.contains(offset):
        typed = text[Span(step.name_span.start, offset)]
        return _complete_name(step.name_span, typed, graph_names, is_new=False)
    return _complete_field(step, offset)


def _complete_name(span: Span, typed: str, names: Iterator[str], *, is_new: bool) -> CompletionList:
    chosen = sorted(set(names))
    is_incomplete = len(chosen) > MAX_COMPLETIONS
    if is_incomplete:
        wanted = typed.lower().replace("\\", "/").lstrip("/")
        chosen = [name for name in chosen if wanted in name.lower().replace("\\", "/")]
    items = [
        CompletionItem(
            name, SemanticType.FILE, "graph", snippet=_new_step(name) if is_new else None
        )
        for name in chosen[:MAX_COMPLETIONS]
    ]
    return CompletionList(span, items, is_incomplete)


def _new_step(name: str) -> str:
    """Return the snippet of a whole step, with the characters escaped that snippets reserve."""
    escaped = name.replace("\\", "\\\\").replace("$", "\\$")
    return f'"{escaped}" {_NEW_STEP_FIELDS}'


def _complete_field(step: Step, offset: int) -> CompletionList | None:
    index = sum(value.span.end < offset for value in step.values)
    if index >= len(FIELDS) or offset <= step.name_span.end + 1:
        return None
    spans = (value.span for value in step.values if value.span.contains(offset))
    field = FIELDS[index]
    items = [
        CompletionItem(value, SemanticType.KEYWORD, field.noun, meaning)
        for value, meaning in field.values.items()
    ]
    return CompletionList(next(spans, Span(offset, offset)), items)


def list_graph_names(graph_folder: Path, separator: str, files: Files) -> Iterator[str]:
    """Yield the name of each graph below a folder, apart from the preprocessing graphs."""

    def subfolders(folder: Path) -> Iterator[Path]:
        return (sub for sub in files.list_folders(folder) if sub != graph_folder / "Preprocessing")

    for folder in reachable([graph_folder], subfolders):
        for path in files.list_files(folder):
            if path.suffix in GRAPH_SUFFIXES:
                yield format_graph_name(path, graph_folder, separator)


def hover_in_cascade(line: CascadeLine, offset: int) -> Hover | None:
    """Explain the field at an offset."""
    for field, (value, span) in zip(FIELDS, line.step.values if line.step else (), strict=False):
        if span.contains(offset) and value in field.values:
            return Hover(span, f"`{value}`: {field.values[value]}")
    return None


def cascade_tokens(line: CascadeLine) -> Iterator[SemanticToken]:
    """Yield the highlights of a line. A disabled step has the colour of a comment."""
    if step := line.step:
        spans = [step.name_span, *(value.span for value in step.values)]
        styles = [SemanticType.FILE, *[SemanticType.KEYWORD] * len(step.values)]
        for span, style in zip(spans, styles, strict=True):
            if span.width:
                yield SemanticToken(span, style if step.is_enabled else SemanticType.COMMENT)
    if line.comment:
        yield SemanticToken(line.comment, SemanticType.COMMENT)
