"""Reads terms and outputs, whose elements are the same in both XML formats of local grammars.

A term is a unit that a grammar reads: a literal, a class of tokens, or a lexical mask, which is a
pattern over dictionary entries. A term may have a filter, a regular expression on the text it
reads.

Unknown elements are skipped without a diagnostic, since schema validation reports them.
"""

from collections.abc import Iterable, Iterator

from grammar_ls.formalisms.local.checks.masks import check_mask
from grammar_ls.formalisms.local.formats.dela.reader import split_line
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.filters import MorphologicalFilter, check_filter
from grammar_ls.formalisms.local.model.masks import (
    ANY_ENTRY,
    UNKNOWN_WORD,
    LexicalMask,
    parse_mask,
)
from grammar_ls.formalisms.local.model.outputs import (
    EntryCapture,
    Output,
    VariableReference,
    VariableTest,
    Weight,
)
from grammar_ls.formalisms.local.model.terms import (
    DictionaryLookup,
    LetterCase,
    LiteralTerm,
    MetaSymbol,
    Term,
    TokenCategory,
    TokenClass,
)
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.values import XmlValue
from grammar_ls.text.diagnostics import Diagnostic, Severity, error, warning
from grammar_ls.text.normalization import to_nfc

_META_SYMBOLS = {meta.value: meta for meta in MetaSymbol}
_CATEGORIES = {category.value: category for category in TokenCategory}
_CASES = {case.value: case for case in LetterCase}
_BLANKS = {"mandatory": (MetaSymbol.BLANK,), "forbidden": (MetaSymbol.NO_BLANK,)}
"""For each value of the `blanks` attribute, the terms to insert between an element's words."""


class TermReader:
    """A reader of term elements, which collects the diagnostics about their masks and filters."""

    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []

    def read_terms(self, nodes: Iterable[XmlNode]) -> tuple[Term, ...]:
        """Return the terms of some elements, in order. An element can give several terms."""
        return tuple(term for node in nodes for term in self._read_element(node))

    def _read_element(self, node: XmlNode) -> Iterator[Term]:
        if node.name in _META_SYMBOLS:
            yield _META_SYMBOLS[node.name]
        elif node.name in _CATEGORIES:
            yield from self._read_token(node)
        elif node.name in ("words", "symbols", "tokens"):
            separators = _BLANKS.get(node.get("blanks"), ())
            for index, word in enumerate(node.text().text.split()):
                if index:
                    yield from separators
                yield LiteralTerm(to_nfc(word), node.get_flag("case-sensitive"))
        elif node.name in ("dicword", "dicentry"):
            lookup = self._read_lookup(node)
            if lookup:
                yield lookup

    def _read_token(self, node: XmlNode) -> Iterator[Term]:
        """Read an element such as `<word>`: a class of tokens if it is empty, else literals."""
        words = to_nfc(node.text().text).split()
        complement, filter_ = node.get_flag("complement"), self._read_filter(node)
        if not words:
            case = _CASES.get(node.get("case"))
            yield TokenClass(_CATEGORIES[node.name], case, complement, filter_)
        elif case_value := node.attribute("case"):
            message = "'case' has no effect on a given word; use 'case-sensitive'"
            self.diagnostics.append(warning("surprising-notation", case_value.span, message))
        for word in words:
            yield LiteralTerm(word, node.get_flag("case-sensitive"), complement, filter_)

    def _read_lookup(self, node: XmlNode) -> DictionaryLookup | None:
        value = node.text().trimmed()
        is_entry = node.name == "dicentry"
        mask = self._read_mask(value, is_entry) if value.text else ANY_ENTRY
        complement = node.get_flag("complement")
        if mask is None:
            return None
        if complement and mask == ANY_ENTRY:
            # Within the dictionaries this complement would be empty, so it means `<!DIC>` instead.
            return DictionaryLookup(UNKNOWN_WORD, filter=self._read_filter(node))
        return DictionaryLookup(mask, complement, self._read_filter(node))

    def _read_mask(self, value: XmlValue, is_entry: bool) -> LexicalMask | None:
        """Parse a mask, or a whole entry if `is_entry`. Return `None` after an error."""
        text = value.text
        if text.startswith("<") and text.endswith(">"):
            message = "a mask is written without its angle brackets here"
            self.diagnostics.append(error("bad-mask", value.span, message))
            return None
        try:
            mask = parse_mask(text)
        except NotationError as failure:
            self.diagnostics.append(
                error("bad-mask", value.source_span(failure.span), str(failure))
            )
            return None

        entry = split_line(text)
        if is_entry and not (mask.form and entry["codes"]):
            message = "an entry is written form,lemma.CODE, as in 'books,book.N:p'"
            self.diagnostics.append(error("bad-mask", value.span, message))
            return None
        if is_entry and not entry["lemma"]:
            # In an entry, unlike in a mask, an empty lemma stands for the form.
            lemma_start = entry.start("lemma")
            return parse_mask(
                text[:lemma_start] + entry["form"].removeprefix("!") + text[lemma_start:]
            )
        self._report_in(value, check_mask(mask))
        return mask

    def _read_filter(self, node: XmlNode) -> MorphologicalFilter | None:
        value = node.attribute("filter")
        if value is None:
            return None
        is_basic = node.get("filter-syntax") == "basic"
        filter_ = MorphologicalFilter(value.text, node.get_flag("filter-case-sensitive"), is_basic)
        diagnostics = check_filter(filter_)
        self._report_in(value, diagnostics)
        has_errors = any(diagnostic.severity is Severity.ERROR for diagnostic in diagnostics)
        return None if has_errors else filter_

    def _report_in(self, value: XmlValue, diagnostics: Iterable[Diagnostic]) -> None:
        """Record diagnostics whose spans are relative to the text of an XML value."""
        self.diagnostics += (
            diagnostic.moved_to(value.source_span(diagnostic.span)) for diagnostic in diagnostics
        )


def read_output(element: XmlNode) -> Output:
    """Return the output in the `<output>` children of a box or an operation."""
    parts: Output = ()
    for node in (part for output in element.children("output") for part in output.children()):
        if node.name == "chars" and (text := node.text().text):
            parts += (text,)
        elif node.name == "var":
            parts += (VariableReference(node.get("varid"), node.get("field")),)
        elif node.name == "test" and (condition := node.attribute("condition")):
            parts += (VariableTest(node.get("varid"), condition.text),)
        elif node.name == "capture":
            parts += (EntryCapture(node.get("varid")),)
        elif node.name == "weight":
            parts += (Weight(read_number(node, "value") or 0),)
    return parts


def read_number(node: XmlNode, attribute: str) -> int | None:
    """Return the value of an attribute as an integer, or `None` if it is missing or not one."""
    try:
        return int(node.get(attribute))
    except ValueError:
        return None
