"""The tokenizer of SCSL. No token extends past the end of its line.

A *chart* is SCSL's word for a rule. A *designator* is a variable in its patterns, written as an
optional prefix (`T`, `A` or `F`), a sigil and a number: `.1`, `F@2`.
"""

import re
from enum import Enum, auto
from typing import NamedTuple

from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Span

SECTION_KEYWORDS = ("CHART", "LEXICON", "LABEL", "DECORATION", "INCLUDE")
"""The keywords that begin a top-level statement."""
CLAUSE_KEYWORDS = ("TREE", "FOREST", "LCTX", "RCTX", "CONSTRAINTS")
"""The keywords that begin the clauses of a chart, in the order in which they must be written."""

LETTER = r"[\w\u0300-\u036f]"
IDENTIFIER = rf"[^\W\d_]{LETTER}*(?:-{LETTER}+)*"
COMMENT = r"--[^\r\n]*"
OPEN_STRING = r'"(?:[^"\\\r\n]|\\[^\r\n]?)*+'
"""Matches a string up to, but not including, its closing quotation mark."""
SIGIL = r"[.@$à]|a\u0300"
"""Matches the sign that begins a designator. `à` is how Zajac (1986) writes `@`."""


class TokenKind(Enum):
    """The lexical class of a token."""

    COMMENT = auto()
    STRING = auto()
    DESIGNATOR = auto()
    NAME = auto()
    INTEGER = auto()
    PUNCTUATION = auto()
    KEYWORD = auto()
    END = auto()


_TOKEN = re.compile(
    rf"(?P<COMMENT>{COMMENT})"
    rf'|(?P<STRING>{OPEN_STRING}"?)'
    rf"|(?P<DESIGNATOR>[TAF]?(?:(?:{SIGIL})[0-9]\w*|[.@$]\w*))"
    rf"|(?P<NAME>{IDENTIFIER})"
    r"|(?P<INTEGER>[0-9]+)"
    r"|(?P<PUNCTUATION><=>|=>|\^=|<=|>=|[^\s\ufeff])"
)
_CLOSED_STRING = re.compile(f'{OPEN_STRING}"')
_ESCAPE = re.compile(r"\\(.)")
_KINDS_BY_GROUP: dict[str | None, TokenKind] = {kind.name: kind for kind in TokenKind}
_KEYWORDS = frozenset((*SECTION_KEYWORDS, *CLAUSE_KEYWORDS))


class ScslToken(NamedTuple):
    """A token, with its offsets in the text that was tokenized."""

    kind: TokenKind
    text: str
    start: int
    end: int

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    @property
    def is_unclosed(self) -> bool:
        """Whether the token is a string that lacks its closing quotation mark."""
        return self.kind is TokenKind.STRING and not _CLOSED_STRING.fullmatch(self.text)

    @property
    def content_span(self) -> Span:
        """The span of a string token without its quotation marks."""
        return Span(self.start + 1, self.end if self.is_unclosed else self.end - 1)


def tokenize(source: str) -> list[ScslToken]:
    """Return the tokens of a text, including its comments. Any text can be tokenized."""
    tokens = []
    for match in _TOKEN.finditer(source):
        text = match.group()
        kind = TokenKind.KEYWORD if text in _KEYWORDS else _KINDS_BY_GROUP[match.lastgroup]
        tokens.append(ScslToken(kind, text, *match.span()))
    return tokens


def unquote(token: ScslToken) -> str:
    """Return the value of a string token, with its escapes resolved and in normal form C."""
    return _resolve_escapes(token.text[1 : token.content_span.end - token.start])


def unquote_text(literal: str) -> str:
    """Return the value of a string literal that has both its quotation marks."""
    return _resolve_escapes(literal[1:-1])


def _resolve_escapes(content: str) -> str:
    return to_nfc(_ESCAPE.sub(r"\1", content) if "\\" in content else content)


def escape(string: str) -> str:
    """Escape the backslashes and quotation marks in a string."""
    return string.replace("\\", "\\\\").replace('"', '\\"')


def quote(string: str) -> str:
    """Return a string as an SCSL string literal."""
    return f'"{escape(string)}"'
