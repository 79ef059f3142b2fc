"""Terms, the regular grammar compiler's intermediate representation of regular expressions.

A term has no names or imports left in it, and uses only a few basic operators. Terms form a
directed acyclic graph, since all the uses of a macro share its term. They are compared by identity.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from grammar_ls.automata.reachability import reachable
from grammar_ls.formalisms.regular.formats.source.parsed_document import LocatedDefinition
from grammar_ls.formalisms.regular.model.characters import CharSet
from grammar_ls.formalisms.regular.model.expressions import (
    OPENFST_OPERATORS,
    TRANSDUCER_OPERATORS,
    Expression,
    RuleMode,
)
from grammar_ls.formalisms.regular.runtime.compiled import (
    CompiledGrammar,
    CompiledPattern,
    to_fst_label,
)

Origin = tuple[LocatedDefinition, Expression]
"""Where a term comes from: a definition, and the source expression within that definition."""


@dataclass(eq=False)
class Term:
    """The base class of all terms."""

    operands: tuple["Term", ...] = field(default=(), kw_only=True)
    origin: Origin | None = field(default=None, kw_only=True)
    """The expression that this term was expanded from; `None` if the compiler added the term."""


@dataclass(eq=False)
class OneOf(Term):
    """One character from a set."""

    characters: CharSet


@dataclass(eq=False)
class Sigma(Term):
    """Any one character of Σ, or any one token."""


@dataclass(eq=False)
class WordList(Term):
    """Any one of a finite set of strings."""

    words: Collection[str]


@dataclass(eq=False)
class Symbol(WordList):
    """One string that is a single symbol, both here and wherever else the grammar has it."""


@dataclass(eq=False)
class PairTable(Term):
    """A transducer for a finite set of pairs of an input and an output."""

    pairs: Collection[tuple[str, str]]


@dataclass(eq=False)
class Boundary(Term):
    """The beginning or the end of the input, in the context of a rule."""

    position: str


@dataclass(eq=False)
class TokenTest(Term):
    """One token whose features satisfy some constraints."""

    constraints: Mapping[str, Collection[str]]
    """The allowed values of each feature that is tested."""


@dataclass(eq=False)
class Precompiled(Term):
    """The union of the patterns of an imported compiled grammar."""

    grammar: CompiledGrammar


@dataclass(eq=False)
class Repetition(Term):
    """The one operand, repeated between a minimum and a maximum number of times."""

    minimum: int
    maximum: int | None
    """`None` if there is no upper bound."""


@dataclass(eq=False)
class Slot(Term):
    """A named capture group: it matches its one operand, and reports the text under `name`."""

    name: str


@dataclass(eq=False)
class Shared(Term):
    """A wrapper around one operand, whose automaton is built once however often it is used.

    The operand is the body of a definition, the argument of a call, or Σ*.
    """


@dataclass(eq=False)
class Operation(Term):
    """An operator applied to its operands."""

    operator: str
    """UNION, CONCAT, INTERSECTION, DIFFERENCE, REVERSE, PROJECT or a transducer's operator.

    PROJECT takes the input side. The last operand of PARALLEL is Σ*, and the others are `Rule`s.
    """
    position: str = ""
    """Where the operator is in the source, as `path:line:column`, for error messages."""
    weight: float = 0.0
    """The weight that a WEIGHT adds."""


@dataclass(eq=False)
class Rule(Operation):
    """A REWRITE. Its operands are its mapping, its left context, its right context and Σ*.

    The mapping is the transducer from what the rule replaces to the replacement.
    """

    mode: RuleMode = field(default_factory=RuleMode)


def union(operands: Iterable[Term]) -> Term:
    """Return the union of some terms. With none, that is the empty language."""
    return Operation("UNION", operands=tuple(operands))


def concatenation(operands: Iterable[Term]) -> Term:
    """Return the concatenation of some terms. With none, that is the empty word."""
    return Operation("CONCAT", operands=tuple(operands))


def subterms(roots: Iterable[Term]) -> list[Term]:
    """Return the given terms and all the terms inside them, once each."""
    return reachable(roots, lambda term: term.operands)


def is_rational_operation(term: Term) -> bool:
    """Return whether a term's automaton can be built just by connecting those of its operands."""
    is_union_or_concat = isinstance(term, Operation) and term.operator in ("UNION", "CONCAT")
    return is_union_or_concat or isinstance(term, Repetition | Slot)


def rewrites_input(root: Term) -> bool:
    """Return whether a term is a transducer: it has one, and does not project it to one side."""

    def operands(term: Term) -> tuple[Term, ...]:
        return () if isinstance(term, Operation) and term.operator == "PROJECT" else term.operands

    for term in reachable([root], operands):
        if isinstance(term, PairTable):
            return True
        if isinstance(term, Operation) and term.operator in TRANSDUCER_OPERATORS:
            return True
        if isinstance(term, Precompiled) and any(p.rewrites for p in term.grammar.patterns):
            return True
    return False


def needs_openfst(root: Term) -> bool:
    """Return whether building a term's automaton may need OpenFst."""
    operations = (term for term in subterms([root]) if isinstance(term, Operation))
    return any(operation.operator in OPENFST_OPERATORS for operation in operations)


def find_misplaced_boundary(root: Term) -> Boundary | None:
    """Return a `Boundary` that is not inside the context of a rule, if a term has one."""
    outside = reachable([root], lambda term: term.operands[: 1 if isinstance(term, Rule) else None])
    return next((term for term in outside if isinstance(term, Boundary)), None)


def fills_slots(root: Term) -> bool:
    """Return whether a term has a slot, or imports a pattern that has one."""
    for term in subterms([root]):
        if isinstance(term, Slot):
            return True
        if isinstance(term, Precompiled) and any(map(_has_slot, term.grammar.patterns)):
            return True
    return False


def _has_slot(pattern: CompiledPattern) -> bool:
    rows = pattern.transducer.transitions if pattern.transducer else ()
    return any(to_fst_label(label).slot_marker for row in rows for label in row)


def length_lower_bound(term: Term, cache: dict[Term, int]) -> int:
    """Return a lower bound on the length of a term's words, without building its automaton."""
    if term not in cache:
        lengths = [length_lower_bound(operand, cache) for operand in term.operands]
        match term:
            case OneOf() | Sigma() | TokenTest():
                cache[term] = 1
            case WordList(words):
                cache[term] = min(map(len, words), default=0)
            case Repetition(minimum):
                cache[term] = minimum * sum(lengths)
            case Shared() | Slot() | Operation("CONCAT"):
                cache[term] = sum(lengths)
            case _:
                cache[term] = min(lengths, default=0)
    return cache[term]
