"""The operators `s{…}{…}` and `m{…}`: their delimiters and flags, and running them."""

import re

import regex

from grammar_ls.formalisms.rules.perl.patterns import Pattern, refusal
from grammar_ls.formalisms.rules.perl.replacements import Replacement
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.spans import Edit, Span

PATIENCE_SECONDS = 1.0
"""For one match. The texts are a word or a few nodes long, so more than this is a runaway."""

FLAGS = {
    "i": "Ignore case.",
    "m": "`^` and `$` match at every line.",
    "s": "`.` matches a line end too.",
    "x": "`#` begins a comment, and white space is only layout.",
    "g": "Replace every match in a word, not only the first.",
    "a": "`\\w`, `\\d` and `\\s` match only ASCII.",
    "n": "Only named groups capture.",
    **dict.fromkeys("oupr", "Accepted, and without effect."),
}

_PAIRS = {"{": "}", "(": ")", "[": "]", "<": ">"}
_SPACE = re.compile(r"\s*")
_GAP = re.compile(r"(?:\s+(?:#[^\n]*)?)*+")
_LETTERS = re.compile(r"[a-zA-Z]*")


class RunawayError(Exception):
    """A match ran out of time or memory. Its caller knows whose pattern it was."""


class Operator:
    """Half-typed text gives as much as there is, and faults. Spans count from `source`."""

    def __init__(self, source: str, letter: str, *, over_nodes: bool = False) -> None:
        self.source = source
        self.faults: list[Diagnostic] = []
        self._usage = "s{pattern}{replacement}" if letter == "s" else "m{pattern}"
        self._at = 0
        self._skip(_SPACE)
        self.start = self._at
        self.left, self.right = self._read_sides(letter)
        self.flags_span = Span(self._at, self._skip(_LETTERS))
        self.flags = source[slice(*self.flags_span)]
        is_delimited = not self.faults
        if is_delimited:
            self._check_end()

        self.pattern = Pattern(source[slice(*self.left)], self.flags, over_nodes=over_nodes)
        self.replacement = Replacement(source[slice(*self.right)], self.pattern)
        if is_delimited:
            self.faults += [each.shifted(self.left.start) for each in self.pattern.faults]
        # With /e the right side is Perl, and what it seems to say means nothing.
        if is_delimited and "e" not in self.flags:
            self.faults += [each.shifted(self.right.start) for each in self.replacement.faults]

    def _skip(self, what: re.Pattern[str]) -> int:
        if match := what.match(self.source, self._at):
            self._at = match.end()
        return self._at

    def _fault(self, start: int, message: str) -> Diagnostic:
        start = max(min(start, len(self.source.rstrip()) - 1), 0)
        return error("bad-operator", Span(start, min(start + 1, len(self.source))), message)

    def _read_sides(self, letter: str) -> tuple[Span, Span]:
        nothing = Span(len(self.source), len(self.source))
        if self.source.startswith(letter, self._at):
            self._at += 1
        elif not (letter == "m" and self.source.startswith("/", self._at)):
            self.faults.append(self._fault(self._at, f"this must be written {self._usage}"))
            return nothing, nothing

        opener = self.source[self._skip(_SPACE) :][:1]
        left = self._read_side()
        if left is None or letter == "m" or self.faults:
            return left or nothing, nothing
        if opener in _PAIRS:
            self._skip(_GAP)
        else:
            self._at -= 1
        return left, self._read_side() or nothing

    def _read_side(self) -> Span | None:
        opening = self._at
        opener = self.source[opening : opening + 1]
        if not opener or opener.isalnum() or opener == "\\":
            self.faults.append(self._fault(opening, f"this must be written {self._usage}"))
            return None
        closer = _PAIRS.get(opener, opener)
        marks = re.compile(rf"\\.|{re.escape(opener)}|{re.escape(closer)}", re.DOTALL)
        depth = 1
        for mark in marks.finditer(self.source, opening + 1):
            depth += -1 if mark.group() == closer else mark.group() == opener
            if depth == 0:
                self._at = mark.end()
                return Span(opening + 1, mark.start())
        self.faults.append(self._fault(opening, f"this '{opener}' is never closed by '{closer}'"))
        self._at = len(self.source)
        return Span(opening + 1, self._at)

    def _check_end(self) -> None:
        for at, flag in enumerate(self.flags, self.flags_span.start):
            span = Span(at, at + 1)
            if flag == "e":
                self.faults.append(refusal(span))
            elif flag not in FLAGS:
                fault = self._fault(at, f"there is no flag '{flag}'")
                self.faults.append(fault.with_fix(f"Remove '{flag}'", Edit(span, "")))
        self._at += self.source.startswith(";", self._at)
        if self._skip(_GAP) < len(self.source):
            self.faults.append(self._fault(self._at, f"nothing may follow {self._usage}"))

    @property
    def _compiled(self) -> "regex.Pattern[str]":
        assert self.pattern.compiled is not None, "only a sound operator is run"
        return self.pattern.compiled

    def search(self, text: str) -> "regex.Match[str] | None":
        try:
            return self._compiled.search(text, timeout=PATIENCE_SECONDS)
        except (TimeoutError, MemoryError):
            raise RunawayError from None

    def begin(self, text: str) -> "regex.Match[str] | None":
        """A match of the whole text, or else a partial one if a longer text might match."""
        try:
            return self._compiled.fullmatch(text, partial=True, timeout=PATIENCE_SECONDS)
        except (TimeoutError, MemoryError):
            raise RunawayError from None

    def substitute(self, text: str) -> str | None:
        """`None` if the pattern does not match."""
        try:
            result, count = self._compiled.subn(
                self.replacement.expand, text, int("g" not in self.flags), timeout=PATIENCE_SECONDS
            )
        except (TimeoutError, MemoryError):
            raise RunawayError from None
        return result if count else None


def quoted(text: str) -> str:
    """Text that stands for itself on either side of an operator."""
    return re.sub(r"[^\w\s-]", r"\\\g<0>", text)
