"""The right side of a substitution."""

import re
from collections.abc import Callable

import regex

from grammar_ls.formalisms.rules.perl.patterns import CODE, Pattern, Piece, Sort, refusal
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.spans import Span

WHOLE_MATCH = "$&"

_PIECES = re.compile(
    rf"""
      (?P<CODE> (?=[$@])(?:{CODE}) )
    | (?P<REFERENCE> \$[0-9]+ | \$\{{[0-9]+\}} | \$\+\{{\w+\}} | \$& | \\[1-9] | \$[A-Za-z_]\w* )
    | (?P<DIRECTIVE> \\[ULEul] )
    | (?P<LITERAL> \\?. )
    """,
    re.VERBOSE | re.DOTALL,
)
_CONTROLS = {r"\n": "\n", r"\t": "\t"}
_CASINGS: dict[str, Callable[[str], str]] = {"U": str.upper, "L": str.lower, "E": str}


class Replacement:
    """Spans count from the start of `source`."""

    def __init__(self, source: str, pattern: Pattern) -> None:
        self.source = source
        self.pieces = [
            Piece(Sort[str(match.lastgroup)], match.group(), Span(*match.span()))
            for match in _PIECES.finditer(source)
        ]
        self.faults: list[Diagnostic] = []
        # Literal text, the numbers of groups, and changes of case.
        self._steps: list[str | int | Piece] = []
        for piece in self.pieces:
            self._add(piece, pattern)

    @property
    def literal(self) -> str | None:
        """The text that it always gives, if there is one."""
        texts = [step for step in self._steps if isinstance(step, str)]
        return "".join(texts) if len(texts) == len(self._steps) else None

    def _add(self, piece: Piece, pattern: Pattern) -> None:
        if piece.sort is Sort.CODE:
            self.faults.append(refusal(piece.span))
        elif piece.sort is Sort.DIRECTIVE:
            self._steps.append(piece)
        elif piece.sort is Sort.LITERAL:
            has_run = self._steps and isinstance(self._steps[-1], str)
            run = str(self._steps.pop()) if has_run else ""
            self._steps.append(run + _CONTROLS.get(piece.text, piece.text[-1]))
        elif piece.text == WHOLE_MATCH:
            self._steps.append(0)
        elif re.match(r"\$[A-Za-z_]", piece.text):
            message = f"a grammar has no variable {piece.text}; write '\\$' for the character"
            self.faults.append(error("perl-code", piece.span, message))
        elif (group := pattern.referent(piece)) and group.number:
            self._steps.append(group.number)
        else:
            self.faults.append(pattern.no_such_group(piece))

    def expand(self, match: "regex.Match[str]") -> str:
        texts = []
        casing = initial = _CASINGS["E"]
        for step in self._steps:
            if isinstance(step, Piece):
                letter = step.text[1]
                if letter.isupper():
                    casing = _CASINGS[letter]
                else:
                    initial = _CASINGS[letter.upper()]
            elif text := casing(step if isinstance(step, str) else match[step] or ""):
                texts.append(text if initial is str else initial(text[0]) + text[1:])
                initial = str
        return "".join(texts)
