"""Reads the Lisp data in XTAG's grammar file and tree files: lists, strings and symbols.

Nothing is evaluated. A form is one datum, and a property list alternates keywords with values.
"""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from grammar_ls.formalisms.tag.formats.xtag.problems import XtagSyntaxError
from grammar_ls.text.spans import Location, Span

MAX_NESTING = 80
"""How deeply lists may nest, so that any tree fits into the default depth of an XML file."""

_TOKEN = re.compile(
    r"""(?P<comment> ;[^\r\n]* | \#\|.*?\|\# )
      | (?P<string> "[^"\\]*(?:\\.[^"\\]*)*" )
      | (?P<symbol> [^\s\ufeff()";]+ )
      | [()"]""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)


class Form(NamedTuple):
    """A list, a string or a symbol. The fields of the other two kinds are empty."""

    location: Location
    items: Sequence["Form"] = ()
    string: str | None = None
    symbol: str = ""
    """The symbol's name in lower case, since Lisp does not tell the cases apart."""

    @property
    def keyword(self) -> str:
        """The symbol with which a list begins, if it begins with one."""
        return self.items[0].symbol if self.items else ""

    @property
    def is_true(self) -> bool:
        """Whether the form is anything but `nil` or the empty list."""
        return self.string is not None or bool(self.items) or self.symbol not in ("", "nil")

    @property
    def content_span(self) -> Span:
        """The span of a string or a list without its delimiters."""
        start, end = self.location.span
        return Span(start + 1, end - 1)


def read_forms(path: Path, source: str) -> list[Form]:
    """Return the top-level forms of a file. Raises `XtagSyntaxError` if it is unbalanced."""
    forms: list[Form] = []
    open_lists: list[tuple[Location, list[Form]]] = []  # Each with the forms that precede it.
    for token in _TOKEN.finditer(source):
        location, text = Location(path, Span(*token.span())), token[0]
        if token.lastgroup == "symbol":
            forms.append(Form(location, symbol=text.lower()))
        elif token.lastgroup == "string":
            forms.append(Form(location, string=_ESCAPE.sub(r"\1", text[1:-1])))
        elif text == "(":
            if len(open_lists) == MAX_NESTING:
                raise XtagSyntaxError(location, f"lists nest more than {MAX_NESTING} deep here")
            open_lists.append((location, forms))
            forms = []
        elif text == ")":
            if not open_lists:
                raise XtagSyntaxError(location, "this ')' closes no bracket")
            items, (opening, forms) = forms, open_lists.pop()
            forms.append(Form(Location(path, Span(opening.span.start, token.end())), items))
        elif text == '"':
            raise XtagSyntaxError(location, "this string is never closed")
    if open_lists:
        opening, _ = open_lists[-1]
        raise XtagSyntaxError(opening, "this '(' is never closed")
    return forms


def read_properties(forms: Sequence[Form]) -> dict[str, Form]:
    """Return the values of a property list by their keywords, which keep their colons."""
    keywords, values = forms[::2], forms[1::2]
    for keyword in keywords:
        if not keyword.symbol.startswith(":"):
            raise XtagSyntaxError(keyword.location, "a keyword such as ':type' must come here")
    if len(keywords) > len(values):
        raise XtagSyntaxError(keywords[-1].location, f"'{keywords[-1].symbol}' has no value")
    return {keyword.symbol: value for keyword, value in zip(keywords, values, strict=True)}
