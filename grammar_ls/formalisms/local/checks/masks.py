"""Warnings about lexical masks that are valid but do not mean what they seem to.

A lexical mask, such as `<be.V:P3s>`, is Unitex's pattern for matching words by their dictionary
entries.
"""

from collections.abc import Iterator

from grammar_ls.formalisms.local.model.filters import MorphologicalFilter
from grammar_ls.formalisms.local.model.masks import LexicalMask, find_mask_codes
from grammar_ls.text.diagnostics import Diagnostic, warning
from grammar_ls.text.spans import Span


def check_mask(mask: LexicalMask) -> Iterator[Diagnostic]:
    """Yield the warnings about a mask, with spans that count from the start of the mask's text."""
    if mask.negated and mask.lemma is not None:
        yield ignored_negation_warning(Span(0, 1), "a mask with a lemma")
    if mask.lemma == "":
        message = "unlike an entry, a mask cannot leave its lemma empty; this one matches nothing"
        yield warning("surprising-notation", Span(0, len(mask.text)), message)
    for code in find_mask_codes(mask.text):
        if code.sign and not code.name:
            span = Span(code.span.start - 1, code.span.end)
            yield warning("surprising-notation", span, f"no code follows '{code.sign}'")


def check_mask_in_unitex(mask: LexicalMask) -> Iterator[Diagnostic]:
    """Warn of a mask that Unitex reads in another way."""
    if mask.form and mask.lemma and not (mask.required or mask.forbidden):
        message = (
            f"without a code, Unitex ignores the form '{mask.form}' and matches every form of "
            f"'{mask.lemma}'; add a code, as in <{mask.form},{mask.lemma}.V>"
        )
        yield warning("differs-in-unitex", Span(0, len(mask.text)), message)


def check_filter_in_unitex(filter_: MorphologicalFilter) -> Iterator[Diagnostic]:
    """Warn of each named class in a filter, with spans that count from the start of its pattern."""
    for named_class in filter_.named_classes():
        message = f"Unitex refuses a filter with {named_class[0]}; list the letters, as in [a-z]"
        yield warning("differs-in-unitex", Span(*named_class.span()), message)


def ignored_negation_warning(span: Span, subject: str) -> Diagnostic:
    """Return the warning that Unitex ignores a `!` before some kind of term."""
    return warning("surprising-notation", span, f"as in Unitex, '!' has no effect on {subject}")
