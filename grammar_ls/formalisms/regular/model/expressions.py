"""The abstract syntax of a regular grammar: expressions, definitions and compiler settings.

The source is XML, and names in capitals are its elements. A definition is a pattern (a named
regular expression whose matches are reported), a macro (a named subexpression), a function (a macro
with parameters) or a token type.

All spans are relative to the start of the definition that contains them. So a parsed definition can
be reused when an edit elsewhere in the file moves it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_ls.markup.values import XmlValue
from grammar_ls.text.spans import Span

OPENFST_OPERATORS = frozenset(
    {"CROSS", "COMPOSE", "WEIGHT", "REWRITE", "PARALLEL", "PRIORITY-UNION"}
)
"""The operators that need OpenFst."""
TRANSDUCER_OPERATORS = OPENFST_OPERATORS | {"INVERT", "TABLE"}
"""The operators that build transducers."""

RULE_PARTS = ("FROM", "TO", "BEFORE", "AFTER", "MAP", "LEFT", "RIGHT")
"""The children of a `REWRITE` that each hold an expression. A `TABLE` there counts as a `MAP`."""
CONTEXT_PARTS = ("LEFT", "RIGHT")

MISSING_OPENFST_MESSAGE = "transducers need the extra 'fst': install grammar-ls[fst]"
NOT_A_RULE_MESSAGE = (
    "each operand of <PARALLEL> must be a <REWRITE>, a <PARALLEL>, or a macro that is one"
)
MISPLACED_BOUNDARY_MESSAGE = "<BOUNDARY> can stand only in the <LEFT> or the <RIGHT> of a rule"

OPERATORS = TRANSDUCER_OPERATORS | {
    *("UNION", "CONCAT", "INTERSECTION", "DIFFERENCE", "STAR", "PLUS", "ZERO-ONE", "COMPLEMENT"),
    *("REVERSE", "PREFIX", "SUFFIX", "INFIX", "RANGE", "N-TIMES", "CHAR-SET", "STRING", "SIGMA"),
    *("EPSILON", "EMPTY", "PRE-DEF", "FUNCTION", "ARG", "INCLUDE", "TOKEN", "SLOT"),
    *("SYMBOL", "BOUNDARY", "PROJECT"),
}
"""The names of all the elements that are expressions.

`PRE-DEF` calls a macro, `FUNCTION` calls a function, and `ARG` refers to a parameter. `RANGE` and
`N-TIMES` are counted repetitions. `SLOT` is a named capture group.
"""

DefinitionKey = tuple[str, str]
"""The element name and the name that identify a definition, such as `("MACRO", "Month")`."""

_MAX_DIGITS = 19


class RowPart(NamedTuple):
    """One part of a `ROW_STRUCTURE`, which says how a database row is joined into a word."""

    is_field: bool
    value: XmlValue
    """The name of the field, or else the literal text of the separator."""


class SqlQuery(NamedTuple):
    """An import of words from a database."""

    database: XmlValue
    user: str
    sql: XmlValue
    row_structure: tuple[RowPart, ...]


class RuleMode(NamedTuple):
    """The attributes of a `REWRITE`, which say how the rule applies."""

    is_optional: bool = False
    match: str = "leftmost"
    """Which of several overlapping matches are replaced: `leftmost`, `longest` or `all`."""
    left_side: str = "output"
    """Whether the left context is looked for in the `input` or in the `output`."""


@dataclass(frozen=True, eq=False, slots=True)
class Expression:
    """A node in the syntax tree of a regular expression."""

    operator: str
    """The element's name. For an `INCLUDE` it is the child's: FILE, COMPILED or DATABASE_ENTRY."""
    span: Span
    """The span of that name in the start tag."""
    operands: tuple["Expression", ...] = ()
    values: Mapping[str, XmlValue] = field(default_factory=dict)
    """The attributes, and the text of the children that are not operands, by name.

    The element's own text is under the empty key.
    """
    features: tuple[tuple[XmlValue, XmlValue], ...] = ()
    """For a `TOKEN`, the name of each feature and its alternative values, as in `Nom|Acc`."""
    query: SqlQuery | None = None
    """For a `DATABASE_ENTRY`, its query."""
    pairs: tuple[tuple[XmlValue, XmlValue], ...] = ()
    """For a `TABLE`, the input and the output of each `PAIR`."""
    roles: tuple[str, ...] = ()
    """For a `REWRITE`, which of the `RULE_PARTS` each operand is."""

    def text(self, key: str = "") -> str:
        """Return the text of one of `values`, or the empty string if it is missing."""
        return self.values[key].text if key in self.values else ""

    def number(self, key: str) -> int:
        """Return one of `values` as a whole number, or 0 if it is missing or malformed."""
        return parse_whole_number(self.text(key)) or 0

    def value_span(self, key: str = "") -> Span:
        """Return the span of one of `values`, or that of the operator if the value is empty."""
        return self.values[key].span if self.text(key) else self.span

    @property
    def parts(self) -> dict[str, "Expression"]:
        """The operands of a `REWRITE` by their roles; empty for any other expression."""
        return dict(zip(self.roles, self.operands, strict=False))

    @property
    def rule_mode(self) -> RuleMode:
        """How a `REWRITE` applies, with the defaults for the attributes that it does not have."""
        default = RuleMode()
        return RuleMode(
            self.text("optional") in ("true", "1"),
            self.text("match") or default.match,
            self.text("left-side") or default.left_side,
        )

    @property
    def callee(self) -> DefinitionKey | None:
        """The macro or function that this expression calls; `None` if it is not a call."""
        if self.operator == "FUNCTION":
            return "FUNCTION", self.text("NAME")
        return ("MACRO", self.text()) if self.operator == "PRE-DEF" else None

    def walk(self) -> Iterator["Expression"]:
        """Yield this expression and all its subexpressions, in preorder."""
        yield self
        for operand in self.operands:
            yield from operand.walk()


@dataclass(frozen=True, eq=False, slots=True)
class Definition:
    """The definition of a macro, a function, a pattern or a token type."""

    element: str
    """MACRO, FUNCTION, PATTERN or TYPE."""
    name: XmlValue
    body: Expression
    """The defining expression. For a type, this is a `TOKEN` with the declared features."""
    parameter_count: int
    id: XmlValue | None
    """A pattern's `ID`, which gives its priority. A lower ID has a higher priority."""
    key: DefinitionKey
    callees: tuple[DefinitionKey, ...]
    """The macros and functions that the body calls directly."""


@dataclass(frozen=True)
class Settings:
    """A grammar's `COMPILER_SETTINGS`. Each field has the name of its element, in lower case."""

    unicode: bool = True
    """Whether the grammar may use all of Unicode, and not only ASCII."""
    alphabet: str = "all"
    """What Σ contains: `all` characters, or only those that are `used` in the patterns."""
    input_type: str = "general"
    """`general` for characters, `scanner` for characters to be split into tokens, or `tokens`."""
    scanner: str = ""
    """The file of the grammar that splits a text into tokens, for the input type `tokens`."""
    file_format: str = ""
    output_dir: str = ""
    db_name: str = ""
    epsilon_code: str = "@0@"
    """The label of the empty word in the AT&T text format."""
    separated_fsm: bool = False
    """Whether each pattern is exported as an automaton of its own."""
    ambiguities: bool = False
    """Whether every pattern that matches a span is reported, and not only the first by priority."""
    local_opt: bool = False
    """Whether each subexpression is minimized before it is combined with others."""


def parse_whole_number(text: str) -> int | None:
    """Return the value of a non-negative integer, or `None` if it is malformed or too long."""
    digits = text.removeprefix("+")
    return int(digits) if digits.isdecimal() and len(digits) <= _MAX_DIGITS else None


def split_alternatives(values: XmlValue) -> list[str]:
    """Split a feature's values, such as `Nom|Acc`, at the bars. A lone bar stands for itself."""
    alternatives = [value.strip() for value in values.text.split("|") if value.strip()]
    return alternatives or [values.text]
