"""Compiles the text of an SCSL literal once, however often a grammar repeats it.

Each text is parsed and type-checked by itself, with the ordinary parser and compiler. A text that
has any diagnostic gives `None`, and the caller then compiles the chart (SCSL's word for a rule) or
the lexicon around it in full, which reports the diagnostic in its place.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.scsl.formats.cursor import ParseLog, TokenCursor
from grammar_ls.formalisms.scsl.formats.expressions import read_constraints, read_values
from grammar_ls.formalisms.scsl.formats.tokens import tokenize
from grammar_ls.formalisms.scsl.model.declarations import Attribute, Declarations
from grammar_ls.formalisms.scsl.model.formulas import Constant
from grammar_ls.formalisms.scsl.model.literals import LiteralCompiler
from grammar_ls.formalisms.scsl.model.values import Value

MAX_CACHED_LITERALS = 20_000


class CompiledLiteral(NamedTuple):
    """The value of a literal, and the attributes that it uses."""

    constant: Constant
    used_attributes: frozenset[Attribute]


class LiteralCache:
    """The compiled literals of the grammars that have some declarations."""

    def __init__(self, declarations: Declarations) -> None:
        self._declarations = declarations
        self.operand = lru_cache(MAX_CACHED_LITERALS)(self._compile_operand)
        self.decoration = lru_cache(MAX_CACHED_LITERALS)(self._compile_decoration)

    def _compile_operand(
        self, text: str, attribute: Attribute, is_choice: bool
    ) -> CompiledLiteral | None:
        """Compile a value or a set of values. `is_choice` is true of the right operand of `IN`."""
        return self._compile(
            text,
            lambda cursor, literals: literals.compile_operand(
                read_constraints(cursor), attribute, is_choice=is_choice
            ),
        )

    def _compile_decoration(self, text: str) -> CompiledLiteral | None:
        """Compile the attribute values that a lexicon entry has between its brackets."""
        return self._compile(
            text, lambda cursor, literals: literals.compile_decoration(read_values(cursor))
        )

    def _compile(
        self, text: str, read: Callable[[TokenCursor, LiteralCompiler], Value]
    ) -> CompiledLiteral | None:
        log, literals = ParseLog(), LiteralCompiler(self._declarations)
        tokens = tokenize(text)
        if not tokens:
            return None
        value = read(TokenCursor(tokens, log), literals)
        if log.diagnostics or literals.diagnostics:
            return None
        return CompiledLiteral(Constant(value), frozenset(literals.used_attributes))
