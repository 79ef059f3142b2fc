"""Builds the elements of terms and outputs, for both XML formats of local grammars.

A term is a unit that a grammar reads: a literal, a class of tokens, a dictionary lookup or a
meta-symbol such as the empty word.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.local.model.alphabet import UNICODE
from grammar_ls.formalisms.local.model.call_graph import GraphRef
from grammar_ls.formalisms.local.model.filters import MorphologicalFilter
from grammar_ls.formalisms.local.model.masks import ANY_ENTRY, UNKNOWN_WORD
from grammar_ls.formalisms.local.model.outputs import (
    EntryCapture,
    Output,
    OutputPart,
    VariableReference,
    VariableTest,
)
from grammar_ls.formalisms.local.model.symbols import VARIABLE_NAME
from grammar_ls.formalisms.local.model.terms import (
    DictionaryLookup,
    LiteralTerm,
    MetaSymbol,
    Term,
    TokenClass,
)
from grammar_ls.markup.writing import AttributeValue, OutputElement


def require_xml_variable_names(ref: GraphRef) -> None:
    """Raise `UnsupportedError` if a graph marks a variable whose name only a `.grf` can have."""
    for index, mark in ref.graph.marks.items():
        if mark.variable and not re.fullmatch(VARIABLE_NAME, mark.variable):
            position = ref.source.format_position(ref.graph.node_at(index).span.start)
            raise UnsupportedError(
                f"{position}: in XML, the name of a variable has only A to Z, digits and _; "
                f"rename '{mark.variable}'"
            )


def term_elements(terms: Iterable[Term]) -> Iterator[OutputElement]:
    """Yield the elements of a sequence of terms, joining adjacent literals as in `<words>`."""
    for case_sensitive, group in groupby(terms, key=_grouping_key):
        run = list(group)
        if case_sensitive is None or len(run) == 1:
            yield from map(term_element, run)
        else:
            texts = [term.text for term in run if isinstance(term, LiteralTerm)]
            names = set(map(_literal_element_name, texts))
            name = names.pop() if len(names) == 1 else "token"
            yield OutputElement(f"{name}s", {"case-sensitive": case_sensitive}, " ".join(texts))


def term_element(term: Term) -> OutputElement:
    """Return the element of a single term."""
    if isinstance(term, MetaSymbol):
        return OutputElement(term.value)
    attributes = {"complement": term.complement, **_filter_attributes(term.filter)}
    if isinstance(term, LiteralTerm):
        attributes["case-sensitive"] = term.case_sensitive
        return OutputElement(_literal_element_name(term.text), attributes, term.text)
    if isinstance(term, TokenClass):
        return OutputElement(term.category.value, {"case": term.case, **attributes})
    return _lookup_element(term, attributes)


def output_elements(output: Output) -> list[OutputElement]:
    """Return a list of the one `<output>` element, or an empty list if there is no output."""
    if not output:
        return []
    return [OutputElement("output", content=[_output_part_element(part) for part in output])]


def _grouping_key(term: Term) -> bool | None:
    """Return whether a plain literal is case-sensitive, or `None` if the term cannot be joined."""
    if isinstance(term, LiteralTerm) and not term.complement and not term.filter:
        return term.case_sensitive
    return None


def _literal_element_name(text: str) -> str:
    if UNICODE.is_word(text):
        return "word"
    return "symbol" if len(text) == 1 else "token"


def _filter_attributes(filter_: MorphologicalFilter | None) -> dict[str, AttributeValue]:
    if filter_ is None:
        return {}
    return {
        "filter": filter_.pattern,
        "filter-case-sensitive": filter_.case_sensitive,
        "filter-syntax": "basic" if filter_.is_basic else None,
    }


def _lookup_element(term: DictionaryLookup, attributes: dict[str, AttributeValue]) -> OutputElement:
    if term.mask == UNKNOWN_WORD and not term.complement:
        return OutputElement("dicword", {**attributes, "complement": True})
    is_entry = term.mask.form and term.mask.lemma and term.mask.required
    text = "" if term.mask == ANY_ENTRY else term.mask.text
    return OutputElement("dicentry" if is_entry else "dicword", attributes, text)


def _output_part_element(part: OutputPart) -> OutputElement:
    if isinstance(part, str):
        return OutputElement("chars", content=part)
    if isinstance(part, VariableReference):
        return OutputElement("var", {"varid": part.name, "field": part.field or None})
    if isinstance(part, VariableTest):
        return OutputElement("test", {"varid": part.variable, "condition": part.condition})
    if isinstance(part, EntryCapture):
        return OutputElement("capture", {"varid": part.variable})
    return OutputElement("weight", {"value": part.value})
