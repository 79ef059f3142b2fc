"""The editor features of a DELAS or a DELAC: a dictionary of lemmas and their classes."""

import re
from collections.abc import Iterator
from pathlib import Path

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.document import Document, Files
from grammar_ls.core.features import (
    CompletionItem,
    CompletionList,
    Hover,
    SemanticToken,
    SignatureHelp,
    SignatureParameter,
    code_block,
)
from grammar_ls.core.references import MAX_COMPLETIONS
from grammar_ls.core.symbols import SemanticType
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.local.formats.dela.reader import is_entry_line
from grammar_ls.formalisms.local.formats.delas.reader import (
    WrittenName,
    find_class_names,
    find_semantic_codes,
    parse_delas_entry,
    split_delas_codes,
    split_delas_line,
)
from grammar_ls.formalisms.local.formats.roles import find_inflection_folder
from grammar_ls.formalisms.local.inflection.delaf import describe_no_forms, inflect_to_lines
from grammar_ls.formalisms.local.inflection.inflector import (
    Inflector,
    find_class_graph,
    list_classes,
)
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import pluralize
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Span

HOVER_TIMEOUT_SECONDS = 2.0

_UNFINISHED_ANNOTATION = re.compile(r"\([^().,]+\.(?P<class>[^():,]*)$")

_ENTRY_PARAMETERS = (
    SignatureParameter(
        "lemma", "In a compound, annotate each word that changes, as in `men(man.N2:p)`."
    ),
    SignatureParameter(
        "CLASS",
        "The name of the inflection graph, which begins with the part of speech, or else "
        "`N(Graph)`. A `$` before it selects Semitic mode.",
    ),
    SignatureParameter("+code", "Semantic codes, which every form gets."),
)


def hover_in_delas(dictionary: Document, offset: int, files: Files) -> Hover | None:
    """Show all the forms of the entry at an offset, as `inflect` would write them."""
    line = dictionary.text.line_at(offset)
    if not is_entry_line(line.content):
        return None
    deadline = Deadline(HOVER_TIMEOUT_SECONDS, display_path(dictionary.path))
    try:
        entry = parse_delas_entry(line.content)
        lines = inflect_to_lines(Inflector(dictionary.path, files), entry, deadline)
    except NotationError:
        return None
    except GrammarLsError as failure:
        return Hover(line.span, f"This entry gets no forms:\n{code_block(str(failure))}")
    if not lines:
        return Hover(
            line.span, f"This entry gets no forms:\n{code_block(describe_no_forms(entry))}"
        )
    distinct_lines = dict.fromkeys(lines)
    paradigm = code_block("\n".join(distinct_lines), "dela")
    return Hover(line.span, f"{pluralize(len(distinct_lines), 'form')}:\n{paradigm}")


def find_graph_at(dictionary: Document, offset: int, files: Files) -> Path | None:
    """Return the graph of the class at an offset."""
    written = _class_name_at(dictionary.text, offset)
    if written is None or not written.name:
        return None
    graph = find_class_graph(find_inflection_folder(dictionary.path, files), written.name, files)
    return graph.path if graph else None


def complete_in_delas(dictionary: Document, offset: int, files: Files) -> CompletionList | None:
    """Offer the inflection classes, if the cursor is at one."""
    written = _class_name_at(dictionary.text, offset)
    if written is None:
        return None
    names = sorted(list_classes(find_inflection_folder(dictionary.path, files), files))
    is_incomplete = len(names) > MAX_COMPLETIONS
    if is_incomplete:
        typed = dictionary.text[Span(written.span.start, offset)].casefold()
        names = [name for name in names if name.casefold().startswith(typed)][:MAX_COMPLETIONS]
    items = [CompletionItem(name, SemanticType.FILE, "inflection class") for name in names]
    return CompletionList(written.span, items, is_incomplete)


def _class_name_at(text: Text, offset: int) -> WrittenName | None:
    """Return the class at a cursor, even if it is half typed, with its span in the file."""
    start, content = text.line_at(offset)
    names = find_class_names(content)
    if is_entry_line(content) and (
        unfinished := _UNFINISHED_ANNOTATION.search(content, 0, offset - start)
    ):
        names.append(WrittenName(unfinished["class"], Span(*unfinished.span("class"))))
    shifted = (WrittenName(name, span.shifted(start)) for name, span in names)
    return next((written for written in shifted if written.span.contains(offset)), None)


def signature_in_delas(text: Text, offset: int) -> SignatureHelp | None:
    """Return the signature of an entry, unless the line at an offset is a comment."""
    line = text.line_at(offset)
    if line.content.startswith("/"):
        return None
    codes = split_delas_line(line.content[: offset - line.start])["codes"]
    active_parameter = 0 if codes is None else 1 + ("+" in codes)
    return SignatureHelp("lemma,CLASS+code", _ENTRY_PARAMETERS, active_parameter)


def delas_tokens(text: Text, span: Span) -> Iterator[SemanticToken]:
    """Yield the tokens of the classes, semantic codes and comments in a span."""
    for start, content in text.lines(span):
        for token_span, style in _line_tokens(content):
            if token_span.width:
                yield SemanticToken(token_span.shifted(start), style)


def _line_tokens(line: str) -> Iterator[SemanticToken]:
    if not is_entry_line(line):
        yield SemanticToken(Span(0, len(line)), SemanticType.COMMENT)
        return
    parts = split_delas_line(line)
    yield from (SemanticToken(span, SemanticType.FILE) for _, span in find_class_names(line))
    if codes := split_delas_codes(parts):
        yield from (
            SemanticToken(span, SemanticType.VALUE) for _, span in find_semantic_codes(codes)
        )
    if parts["comment"]:
        yield SemanticToken(Span(*parts.span("comment")), SemanticType.COMMENT)
