"""Tells the user where a graph relies on a part of Unitex that grammar-ls does not have.

A template for a lexicon-grammar table is a graph whose boxes refer to the table's columns, as `@A`,
or to the number of its row, as `@%`. Unitex makes a graph from it for each row.
"""

import re
from collections.abc import Iterator

from grammar_ls.core.document import Files
from grammar_ls.formalisms.local.formats.language_folder import LanguageFolder
from grammar_ls.formalisms.local.model.call_graph import GraphRef, find_callee
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.text.diagnostics import Diagnostic, info
from grammar_ls.text.spans import Span

TEXT_AUTOMATON_MARK = "/"
"""Begins an output of a dictionary graph that is a path for the text automaton, and no entry."""

TEXT_AUTOMATON_OUTPUTS = (
    "outputs that begin with / are for Unitex's text automaton, which is out of scope; as in "
    "Locate, they give no entries"
)

_TABLE_REFERENCE = re.compile(r'@(?:%|(?<=["<!]@)[A-Z]{1,2}(?=[">./]))')
"""Matches a row's number, or a column that makes up a whole box or the lemma of a mask."""


def check_table_template(source: GraphSource) -> Iterator[Diagnostic]:
    """Yield a notice if a graph looks like a template for a lexicon-grammar table."""
    if reference := _TABLE_REFERENCE.search(source.text.string):
        message = (
            f"{reference.group()} is read as plain text; it seems to refer to a lexicon-grammar "
            "table, and those are out of scope"
        )
        yield info("not-runnable", Span(*reference.span()), message)


def check_foreign_use(source: GraphSource, language: LanguageFolder | None) -> Diagnostic | None:
    """Return a notice if a graph is for Korean or the text automaton, whose notations differ."""
    if language and language.korean_notes:
        subject = "Unitex's special treatment of Korean"
    elif language and language.graph_folder / "Normalization" in source.path.parents:
        subject = "the text automaton, which this graph normalises,"
    else:
        return None
    message = f"{subject} is out of scope, so the graph's masks and variables are not checked"
    return info("not-runnable", source.text.line(0).span, message)


def writes_only_for_text_automaton(main: GraphRef, files: Files) -> bool:
    """Return whether every path of a graph is seen to begin its output with a slash.

    Only the boxes before the first output are visited, so most subgraphs are never read.
    """
    pending = [(main, main.graph.initial or 0)]
    seen = set()
    for ref, index in pending:
        if (ref, index) in seen or index not in ref.graph.live:
            continue
        seen.add((ref, index))
        box = ref.graph.node_at(index).box
        if box.is_final:
            return False
        callees = filter(None, (find_callee(ref.source, call, files) for call in box.calls))
        pending += ((callee, callee.graph.initial or 0) for callee in callees)
        if not ref.graph.summaries[index].is_passable_without_call:
            continue
        if not box.output:
            pending += ((ref, successor) for successor in ref.graph.successors[index])
        elif not str(box.output[0]).startswith(TEXT_AUTOMATON_MARK):
            return False
    return bool(seen)


def describe_out_of_scope(source: GraphSource, language: LanguageFolder | None) -> Iterator[str]:
    """Yield the warnings for a run of a graph about what is out of scope in it or its language."""
    for notice in check_table_template(source):
        yield f"{source.format_position(notice.span.start)}: {notice.message}"
    if language:
        yield from language.korean_notes
