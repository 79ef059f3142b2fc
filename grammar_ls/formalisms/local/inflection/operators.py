"""The operators with which an inflection graph turns a simple word's lemma into a form.

They work on what Unitex's manual calls the stack: a row of letters with a cursor. It starts as the
lemma with the cursor at its end, and the form is what finally stands before the cursor. In Semitic
mode the stack starts empty, and digits copy single letters of the lemma into it. A letter on the
stack includes its accents, however they are encoded in the graph or in the lemma.
"""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.local.inflection.notation import Alternative, Lexeme, LexemeKind
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.text.normalization import compose_accents

_PLAIN_OPERATOR = re.compile(r"(L+|[RCDUPWJ]|[$£][0-9]?)")
_SEMITIC_OPERATOR = re.compile(r"(L+|[UP1-9]|[$£][0-9]?)")
"""`R`, `C`, `D`, `W` and `J` are missing, since they are Arabic letters in Buckwalter's scheme."""

_INITIAL_OPERATOR = re.compile(r"<(?P<name>[RIX])=(?P<argument>.*)>")
LEMMA_OPERATOR = re.compile(r"<(?:LEMMA|(?P<number>[0-9]{1,9})(?P<rest>\.LEMMA)?)>")
_STROKED_LETTER = re.compile(r"(?P<base>LATIN (?:SMALL|CAPITAL) LETTER [A-Z]) WITH .*")
_PATTERN_PART = re.compile(r"(?P<variable>[$£][0-9]?)|'(?P<kept>[^']*)'|(?P<letters>[^$£']+|')")


class Stack(NamedTuple):
    """The state of a path: the letters on each side of the cursor, and the variables."""

    before: str
    after: str
    variables: Mapping[str, str]
    lemma: str

    @classmethod
    def start(cls, lemma: str, *, is_semitic: bool) -> "Stack":
        return cls("" if is_semitic else lemma, "", {}, lemma)

    def write(self, letters: str) -> "Stack":
        """Return the stack after writing letters over those that follow the cursor."""
        return Stack(self.before + letters, self.after[len(letters) :], self.variables, self.lemma)

    def with_letters(self, letters: str, cursor: int) -> "Stack":
        """Return a stack with other letters. A cursor outside them stops at their edge."""
        cursor = max(cursor, 0)
        return Stack(letters[:cursor], letters[cursor:], self.variables, self.lemma)


class Operator(ABC):
    """A change to the stack that is more than the writing of fixed letters."""

    @abstractmethod
    def apply(self, stack: Stack) -> Stack | None:
        """Return the changed stack, or `None` if the operator does not fit and ends the path."""


Operation = Operator | str
"""An operator, or letters to write."""


@dataclass(frozen=True)
class MoveCursor(Operator):
    """`R`, or a run of `L`, whose distance is negative."""

    distance: int

    def apply(self, stack: Stack) -> Stack:
        return stack.with_letters(stack.before + stack.after, len(stack.before) + self.distance)


@dataclass(frozen=True)
class EditAtCursor(Operator):
    """`C`, `D` or `U`, which copy, delete or unaccent a letter beside the cursor."""

    name: str

    def apply(self, stack: Stack) -> Stack:
        if self.name == "U":
            return stack.write(_without_accent(stack.after[:1]))
        before = stack.before + stack.before[-1:] if self.name == "C" else stack.before[:-1]
        return stack._replace(before=before)


@dataclass(frozen=True)
class ChangeCase(Operator):
    """`P` or `W`, which change the case of the first letter."""

    to_upper: bool

    def apply(self, stack: Stack) -> Stack:
        letters = stack.before + stack.after
        initial = letters[:1].upper() if self.to_upper else letters[:1].lower()
        # A letter such as ß has no capital of one letter, and stays as it is.
        if len(initial) != 1:
            return stack
        return stack.with_letters(initial + letters[1:], len(stack.before))


@dataclass(frozen=True)
class ReplaceStart(Operator):
    """`<R=x>`, `<I=x>` or `<X=n>`, which replace the first `count` letters with others."""

    count: int
    letters: str

    def apply(self, stack: Stack) -> Stack:
        letters = self.letters + (stack.before + stack.after)[self.count :]
        return stack.with_letters(letters, len(stack.before) + len(self.letters) - self.count)


@dataclass(frozen=True)
class CopyLemma(Operator):
    """A digit, `<n>`, `<n.LEMMA>` or `<LEMMA>`, which write the lemma's letter n or all from it."""

    number: int
    to_end: bool

    def apply(self, stack: Stack) -> Stack | None:
        if not 1 <= self.number <= len(stack.lemma):
            return None
        return stack.write(stack.lemma[self.number - 1 : None if self.to_end else self.number])


@dataclass(frozen=True)
class WriteVariable(Operator):
    """`$` or `£` with an optional digit, outside angle brackets. An unset one writes nothing."""

    name: str

    def apply(self, stack: Stack) -> Stack:
        return stack.write(stack.variables.get(self.name, ""))


class PatternPart(NamedTuple):
    """Some letters of a suffix pattern and the variable that follows them. Either may be empty."""

    letters: str
    variable: str = ""
    is_kept: bool = False
    """Whether the letters are in single quotes, and so are only tested and not removed."""
    is_anchored: bool = False
    """Whether the letters follow `^`, and so must begin the word."""


@dataclass(frozen=True)
class RemoveSuffix(Operator):
    """A pattern such as `<é$er>`, which removes a suffix and stores parts of it in variables.

    The pattern is matched from right to left, without backtracking. A `$` takes the fewest letters
    and a `£` the most. With no letters to its left, `$` takes one letter and `£` takes them all.
    """

    parts: tuple[PatternPart, ...]

    def apply(self, stack: Stack) -> Stack | None:
        word, variables = stack.before, stack.variables
        for part in reversed(self.parts):
            start = _find_part(part, word)
            if start < 0:
                return None
            if part.variable:
                variables = {**variables, part.variable: word[start + len(part.letters) :]}
            if not part.is_kept:
                word = word[:start]
        return Stack(word, stack.before[len(word) :] + stack.after, variables, stack.lemma)


@dataclass(frozen=True)
class RemoveJamo(Operator):
    """`J`, an operator for Korean. It is recognised only so that its use can be reported."""

    def apply(self, stack: Stack) -> None:
        return None


def _find_part(part: PatternPart, word: str) -> int:
    """Return the offset in a word at which a part of a pattern begins, or -1."""
    if not part.variable:
        start = len(word) - len(part.letters) if word.endswith(part.letters) else -1
        return -1 if part.is_anchored and start else start
    if part.variable.startswith("£"):
        return word.find(part.letters)
    return word.rfind(part.letters) if part.letters else max(len(word) - 1, 0)


def _without_accent(letter: str) -> str:
    decomposed = unicodedata.normalize("NFD", letter)
    if len(decomposed) > 1 and all(map(unicodedata.combining, decomposed[1:])):
        return decomposed[0]
    # Letters such as ø and ł have no decomposition, but their names give their base.
    stroked = _STROKED_LETTER.fullmatch(unicodedata.name(letter or " ", ""))
    return unicodedata.lookup(stroked["base"]) if stroked else letter


_LETTER_OPERATORS: dict[str, Operator] = {
    "R": MoveCursor(1),
    **{name: EditAtCursor(name) for name in "CDU"},
    "P": ChangeCase(to_upper=True),
    "W": ChangeCase(to_upper=False),
    "J": RemoveJamo(),
}


@lru_cache(maxsize=8192)
def read_operations(alternative: Alternative, *, is_semitic: bool) -> tuple[Operation, ...]:
    """Return what an alternative does. Raises `NotationError` for a malformed operator."""
    operations: list[Operation] = []
    for lexeme in alternative.lexemes:
        if lexeme.kind is LexemeKind.PLAIN:
            operations += _read_plain(compose_accents(lexeme.text), is_semitic=is_semitic)
        elif lexeme.kind is LexemeKind.ANGLE:
            operations.append(read_angle_operator(lexeme, is_semitic=is_semitic))
        elif lexeme.kind is LexemeKind.QUOTED:
            operations.append(compose_accents(lexeme.text))
    return tuple(operations)


def _read_plain(text: str, *, is_semitic: bool) -> Iterator[Operation]:
    pieces = (_SEMITIC_OPERATOR if is_semitic else _PLAIN_OPERATOR).split(text)
    for index, piece in enumerate(pieces):
        # Splitting at a group leaves the operators at the odd indexes.
        if index % 2 == 0:
            yield from [piece] if piece else []
        elif piece[0] == "L":
            yield MoveCursor(-len(piece))
        elif piece.isdigit():
            yield CopyLemma(int(piece), to_end=False)
        else:
            yield _LETTER_OPERATORS.get(piece) or WriteVariable(piece)


def read_angle_operator(lexeme: Lexeme, *, is_semitic: bool) -> Operator:
    """Read an operator in angle brackets. Raises `NotationError` if it is malformed."""
    text = compose_accents(lexeme.text)
    if not text.endswith(">"):
        raise NotationError("this '<' is never closed; write \\< for the character", lexeme.span)
    if text == "<>":
        raise NotationError("the suffix to remove is missing; <E> changes nothing", lexeme.span)
    if initial := _INITIAL_OPERATOR.fullmatch(text):
        return _read_initial_operator(initial["name"], initial["argument"], lexeme)
    if (copy := LEMMA_OPERATOR.fullmatch(text)) and (is_semitic or not copy["number"]):
        return CopyLemma(int(copy["number"] or 1), to_end=text.endswith("LEMMA>"))
    return RemoveSuffix(_read_pattern(text[1:-1]))


def _read_initial_operator(name: str, argument: str, lexeme: Lexeme) -> ReplaceStart:
    if name == "X":
        if not re.fullmatch("[0-9]{1,9}", argument):
            raise NotationError("<X=…> takes the number of letters to remove", lexeme.span)
        return ReplaceStart(int(argument), "")
    if len(argument) != 1:
        raise NotationError(f"<{name}=…> takes exactly one letter", lexeme.span)
    return ReplaceStart(1 if name == "R" else 0, argument)


def _read_pattern(text: str) -> tuple[PatternPart, ...]:
    parts: list[PatternPart] = []
    for match in _PATTERN_PART.finditer(text):
        if not match["variable"]:
            written = match["letters"] or match["kept"]
            letters = written.removeprefix("^")
            parts.append(PatternPart(letters, "", not match["letters"], letters != written))
        elif parts and not parts[-1].variable:
            parts[-1] = parts[-1]._replace(variable=match["variable"])
        else:
            parts.append(PatternPart("", match["variable"]))
    return tuple(parts)
