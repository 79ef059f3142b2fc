"""The code actions that wrap a Perl operator, `s{…}{…}` or `m{…}`, in CDATA, and that unwrap it.

A grammar of inflectional rules may have an unescaped `<` in an operator, as in the paper by
Trabalka and Bieliková. Other XML tools can read such a `<` only inside CDATA.
"""

from collections.abc import Iterator

from grammar_ls.formalisms.rules.formats.parsed_document import ParsedRulesDocument
from grammar_ls.formalisms.rules.formats.reader import read_operator
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.well_formedness import syntax_errors
from grammar_ls.text.diagnostics import Fix
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Edit, Span

_CDATA_START, _CDATA_END = "<![CDATA[", "]]>"


def refactorings(document: ParsedRulesDocument, span: Span) -> Iterator[Fix]:
    """Yield an action for each operator that touches a span and can be wrapped or unwrapped."""
    for element in document.operator_elements(span):
        content = document.text[element.content_span]
        if _CDATA_START in content:
            title, new_content = "Write without CDATA", _unwrap_cdata(content)
        elif element.has_raw_text:
            title, new_content = "Wrap in CDATA", _wrap_in_cdata(content)
        else:
            continue
        if _keeps_operator(document, element, new_content):
            yield Fix(title, (Edit(element.content_span, new_content),))


def _unwrap_cdata(content: str) -> str:
    before, *sections = content.split(_CDATA_START)
    return before + "".join(section.replace(_CDATA_END, "", 1) for section in sections)


def _wrap_in_cdata(content: str) -> str:
    # CDATA cannot contain its own end marker, so that is split over two sections.
    escaped = content.replace(_CDATA_END, f"]]{_CDATA_END}{_CDATA_START}>")
    if "<!--" in content:
        # Comments are not part of the operator, so they stay outside the CDATA.
        escaped = escaped.replace("<!--", f"{_CDATA_END}<!--").replace("-->", f"-->{_CDATA_START}")
    return f"{_CDATA_START}{escaped}{_CDATA_END}"


def _keeps_operator(document: ParsedRulesDocument, xml_node: XmlNode, new_content: str) -> bool:
    """Return whether an element would still hold the same operator with new content.

    This is tested by parsing the new content, because some texts change their meaning without
    CDATA, such as one that contains `</RULE>`.
    """
    source = f"<LANGUAGE><{xml_node.name}>{new_content}</{xml_node.name}></LANGUAGE>"
    trial = ParsedRulesDocument(document.path, Text.of(source))
    elements = list(trial.top_level_elements())
    if [element.name for element in elements] != [xml_node.name] or any(syntax_errors(trial.tree)):
        return False
    return read_operator(elements[0]).value.text == read_operator(xml_node).value.text
