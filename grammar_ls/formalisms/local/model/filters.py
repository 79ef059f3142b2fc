"""Morphological filters, such as `<<ing$>>`: POSIX regular expressions, as Unitex reads them.

In a local grammar, a filter restricts the words that a term such as `<WORD>` reads. It is
translated to the syntax of the `regex` package, which then runs it.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.text.diagnostics import Diagnostic, error, warning
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Span

if TYPE_CHECKING:
    import regex

CapitalsFunction = Callable[[str], str]
"""A function that returns the capitals which a letter also matches."""

# POSIX's own limit on a bound such as `{2,5}`.
MAX_REPEATS = 255
# Nested bounds multiply, and `regex` builds their product in memory, so the product is limited too.
MAX_NESTED_REPEATS = 100_000
MAX_GROUP_DEPTH = 50

MAX_QUICK_LENGTH = 32
"""The length of the longest text on which a quick filter is sure to end within milliseconds."""
_MAX_QUICK_PATTERN_LENGTH = 100
_MAX_QUICK_CHOICES = 4
"""How many groups and repetitions a quick filter may have. Each multiplies the ways to match."""
_UNBOUNDED_BACKTRACKING = re.compile(r"[)*+?][*+?]|[{\\]")
"""Matches a repeated group or repetition, a bound, and any escape, such as a back-reference."""

_POSIX_CLASSES = {"alnum", "alpha", "blank", "cntrl", "digit", "graph"}
_POSIX_CLASSES |= {"lower", "print", "punct", "space", "upper", "xdigit"}

_BRACKET = re.compile(r"\[(?P<negation>\^?+)(?P<members>\]?+(?:\[:\w*:\]|[^\]])*+)\]")
_MEMBER = re.compile(r"\[:(?P<class>\w*):\]|(?P<first>.)(?:-(?P<last>.))?", re.DOTALL)
_BOUND = re.compile(r"\{(\d{0,6})(?:,(\d{0,6}))?\}")
_ESCAPED_LETTER = re.compile(r"\\(.)", re.DOTALL)
_BASIC_OPERATOR = re.compile(rf"{_BRACKET.pattern}|\\.|[(){{}}+?|]", re.DOTALL)
_ASSERTIONS = {"<": r"\m", ">": r"\M", "b": r"\b", "B": r"\B"}


@dataclass(frozen=True, slots=True)
class MorphologicalFilter:
    """A regular expression that must match somewhere in the text that a term reads."""

    pattern: str
    case_sensitive: bool = False
    is_basic: bool = False
    r"""Whether it has POSIX's basic syntax, where `\(` opens a group and `(` is a character."""

    def named_classes(self) -> Iterator[re.Match[str]]:
        """Yield each class such as `[:alpha:]` that stands in a bracket expression."""
        for bracket in _BRACKET.finditer(self.pattern):
            members = _MEMBER.finditer(self.pattern, *bracket.span("members"))
            yield from (member for member in members if member["class"] in _POSIX_CLASSES)

    @property
    def is_quick(self) -> bool:
        """Whether the pattern backtracks only a little on a text of up to `MAX_QUICK_LENGTH`."""
        return (
            len(self.pattern) <= _MAX_QUICK_PATTERN_LENGTH
            and not _UNBOUNDED_BACKTRACKING.search(self.pattern)
            and sum(map(self.pattern.count, "(*+?")) <= _MAX_QUICK_CHOICES
        )

    def compile(self, capitals: CapitalsFunction) -> "regex.Pattern[str]":
        """Return the compiled pattern. Raises `NotationError` if it is malformed."""
        import regex

        pattern = to_nfc(self.pattern)
        if self.is_basic:
            pattern = _BASIC_OPERATOR.sub(_basic_to_extended, pattern)
        translator = _PosixTranslator(pattern, None if self.case_sensitive else capitals)
        translated = translator.translate()
        try:
            return regex.compile(translated, regex.DOTALL)
        except regex.error as failure:
            # The position in the message refers to the translated pattern, so it is cut off.
            message = str(failure).partition(" at position")[0]
            raise NotationError(message, Span(0, len(self.pattern))) from None


@lru_cache(maxsize=1024)
def check_filter(filter_: MorphologicalFilter) -> tuple[Diagnostic, ...]:
    """Return a filter's errors and warnings, with spans relative to its pattern."""
    try:
        filter_.compile(lambda letter: "")
    except NotationError as failure:
        span = Span(*(min(offset, len(filter_.pattern)) for offset in failure.span))
        return (error("bad-filter", span, f"bad filter: {failure}"),)
    return () if filter_.case_sensitive else tuple(_warn_of_escaped_letters(filter_.pattern))


def _warn_of_escaped_letters(pattern: str) -> Iterator[Diagnostic]:
    for match in _ESCAPED_LETTER.finditer(pattern):
        if match[1].islower():
            message = (
                f"'{match.group()}' is only the letter {match[1]} here; "
                "write a class such as [0-9] or [a-z]"
            )
            yield warning("surprising-notation", Span(*match.span()), message)


def _basic_to_extended(match: re.Match[str]) -> str:
    """Rewrite one operator from POSIX's basic syntax to its extended syntax."""
    operator = match.group()
    if len(operator) == 1:
        return "\\" + operator
    return operator[1] if operator in (r"\(", r"\)", r"\{", r"\}") else operator


class _PosixTranslator:
    """A one-pass translator from POSIX's extended syntax to that of the `regex` package.

    If `capitals` is given, each letter is translated to a class that has its capitals too.
    """

    def __init__(self, pattern: str, capitals: CapitalsFunction | None) -> None:
        self._pattern = pattern
        self._capitals = capitals
        self._position = 0
        self._pieces: list[str] = []
        self._open_groups: list[int] = []
        self._repeat_product = 1

    def translate(self) -> str:
        if not self._pattern:
            raise NotationError("it is empty", Span(0, 0))
        while self._position < len(self._pattern):
            self._pieces.append(self._translate_next())
        if self._open_groups:
            start = self._open_groups[-1]
            raise NotationError("this '(' is never closed", Span(start, start + 1))
        return "".join(self._pieces)

    def _error(self, message: str, start: int) -> NotationError:
        return NotationError(message, Span(start, self._position))

    def _translate_next(self) -> str:
        start = self._position
        character = self._pattern[start]
        self._position += 1
        if character == "\\":
            return self._translate_escape(start)
        if character == "[":
            return self._translate_bracket(start)
        if character in "*+?{":
            return self._translate_quantifier(start)
        if character in "()":
            return self._translate_parenthesis(start)
        return character if character in ".^$|" else self._translate_letter(character)

    def _translate_letter(self, character: str) -> str:
        variants = character + (self._capitals(character) if self._capitals else "")
        return f"[{re.escape(variants)}]" if len(variants) > 1 else re.escape(character)

    def _translate_escape(self, start: int) -> str:
        if self._position == len(self._pattern):
            raise self._error("it ends with a backslash", start)
        character = self._pattern[self._position]
        self._position += 1
        if self._capitals and character.islower():
            return self._translate_letter(character)
        if character in "123456789dDsSwW":
            return "\\" + character
        return _ASSERTIONS.get(character) or re.escape(character)

    def _translate_parenthesis(self, start: int) -> str:
        if self._pattern[start] == ")":
            if not self._open_groups:
                raise self._error("this ')' closes nothing", start)
            self._open_groups.pop()
            return ")"
        if self._pattern.startswith("?i)", self._position):
            self._position += 3
            return "(?i)"
        self._open_groups.append(start)
        if len(self._open_groups) > MAX_GROUP_DEPTH:
            raise self._error(f"groups nest more than {MAX_GROUP_DEPTH} deep", start)
        if self._pattern.startswith("?:", self._position):
            self._position += 2
            return "(?:"
        return "("

    def _translate_quantifier(self, start: int) -> str:
        quantifier = (
            self._read_bound(start) if self._pattern[start] == "{" else self._pattern[start]
        )
        previous = self._pieces[-1] if self._pieces else "("
        if previous in ("(", "(?:", "|", "^", ""):
            return ""  # As in Unitex, a quantifier with nothing before it is dropped.
        if previous[0] in "*+?{" and quantifier in "*+?":
            # `regex` would read `a++` as possessive, whereas POSIX applies both quantifiers. So the
            # second one is dropped, and a pair such as `+*` or `?+` becomes `*`.
            if quantifier != "?" and previous != quantifier and len(previous) == 1:
                self._pieces[-1] = "*"
            return ""
        return quantifier

    def _read_bound(self, start: int) -> str:
        match = _BOUND.match(self._pattern, start)
        if match is None or not (match[1] or match[2]):
            raise self._error("a bound is written {2}, {2,} or {2,5}", start)
        self._position = match.end()
        minimum, maximum = int(match[1] or 0), int(match[2] or match[1])
        self._repeat_product *= max(minimum, 1)
        if minimum > maximum:
            raise self._error("the bounds are the wrong way round", start)
        if maximum > MAX_REPEATS or self._repeat_product > MAX_NESTED_REPEATS:
            limits = f"{MAX_REPEATS} at most, and nested ones {MAX_NESTED_REPEATS:,} together"
            raise self._error(f"too many repetitions; a bound is {limits}", start)
        return match.group()

    def _translate_bracket(self, start: int) -> str:
        bracket = _BRACKET.match(self._pattern, start)
        if bracket is None:
            raise self._error("this '[' is never closed", start)
        self._position = bracket.end()
        members = _MEMBER.finditer(self._pattern, *bracket.span("members"))
        return f"[{bracket['negation']}{''.join(map(self._translate_bracket_member, members))}]"

    def _translate_bracket_member(self, member: re.Match[str]) -> str:
        if member["class"] is not None:
            if member["class"] not in _POSIX_CLASSES:
                raise NotationError(f"there is no class {member.group()}", Span(*member.span()))
            return member.group()

        first, last = member["first"], member["last"] or member["first"]
        if first > last:
            raise NotationError("the range is the wrong way round", Span(*member.span()))
        translated = f"{re.escape(first)}-{re.escape(last)}"
        if self._capitals is None:
            return translated
        if first == last:
            return translated + re.escape(self._capitals(first))
        # Unitex pairs a range with the range of its ends' capitals, whatever the alphabet.
        low, high = first.upper(), last.upper()
        has_capitals = first.islower() and len(low + high) == 2 and low <= high
        return translated + (f"{re.escape(low)}-{re.escape(high)}" if has_capitals else "")
