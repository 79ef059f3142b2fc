"""Finds contradictions among the constraints of SCSL rules, by backtracking search.

A rule of SCSL, the Structural Correspondence Specification Language, constrains the attributes of
the tree nodes that it names. Each variable of the search is one attribute of one node, such as
`cat(.1)`. Attributes form a hierarchy: a value can have attributes of its own below it.

The constraints are split into independent components. A component without a solution is reduced to
an unsatisfiable core by deleting one constraint at a time.

The search is incomplete. Constraints that it cannot handle are ignored, and a search that exceeds
its limits counts as satisfiable, so that a reported contradiction is always real.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, combinations, pairwise

from grammar_ls.automata.reachability import reachable
from grammar_ls.formalisms.scsl.formats.nodes import TypeKind
from grammar_ls.formalisms.scsl.model import formulas, values
from grammar_ls.formalisms.scsl.model.charts import Conjunct
from grammar_ls.formalisms.scsl.model.declarations import Attribute
from grammar_ls.formalisms.scsl.model.formulas import (
    AttributeRef,
    Calculation,
    Comparison,
    Constant,
    Formula,
)
from grammar_ls.formalisms.scsl.model.values import EMPTY, Atom, Value
from grammar_ls.text.spans import EMPTY_SPAN

MAX_STEPS = 2000
"""The number of partial assignments after which a search gives up."""
MAX_VARIABLES = 30
"""The greatest number of variables for which a search is attempted."""


def find_unsatisfiable_core(conjuncts: Sequence[Conjunct]) -> list[Conjunct]:
    """Return a subset of the constraints that cannot all hold, or an empty list if none is found.

    The subset is minimal unless a search reached its limits.
    """
    for component in _components(list(filter(_is_supported, conjuncts))):
        if _is_single_equation(component) or _may_be_satisfiable(component):
            continue
        core = component
        for conjunct in component:
            smaller = [other for other in core if other is not conjunct]
            if not _may_be_satisfiable(smaller):
                core = smaller
        return core
    return []


def may_contradict(conjuncts: Sequence[Conjunct]) -> bool:
    """Return whether some constraints could have an unsatisfiable core, with any constants."""
    return not all(map(_is_single_equation, _components(list(filter(_is_supported, conjuncts)))))


def _is_single_equation(component: Sequence[Conjunct]) -> bool:
    """Return whether a component is one equation that holds for some value of its attributes."""
    formula = component[0].formula
    if len(component) > 1 or not isinstance(formula, Comparison) or formula.operator != "=":
        return False
    left, right = formula.left, formula.right
    if not isinstance(left, AttributeRef) or isinstance(right, Calculation):
        return False
    # An attribute can have any value that has passed the type check, but a label is never unset.
    return not (left.attribute.is_label and right == Constant(EMPTY))


def _may_be_satisfiable(conjuncts: Sequence[Conjunct]) -> bool:
    return _may_all_hold(tuple(conjunct.formula for conjunct in conjuncts))


@lru_cache(maxsize=4096)
def _may_all_hold(constraints: tuple[Formula, ...]) -> bool:
    """Search for a solution. The result is cached, since rules often share some constraints."""
    return _Search([Conjunct(formula, EMPTY_SPAN) for formula in constraints]).may_be_satisfiable()


def _is_supported(conjunct: Conjunct) -> bool:
    """Return whether the search can decide a constraint.

    The search gives an attribute only its own value, without the attributes below it, and tries
    only numbers near those that are written. So it cannot handle an operator whose `level` reaches
    those lower attributes, or arithmetic, unless they apply to constants alone. Every atomic
    formula must be a comparison, which excludes `CORRES`, the copying of one node to another.
    """
    atomic_formulas = list(formulas.atoms(conjunct.formula))
    if not all(isinstance(atom, Comparison) for atom in atomic_formulas):
        return False
    return not conjunct.references or all(
        operation.level == 1 and operation.operator not in ("+", "-")
        for operation in (*atomic_formulas, *formulas.terms(conjunct.formula))
        if isinstance(operation, Comparison | Calculation)
    )


def _components(conjuncts: list[Conjunct]) -> Iterator[list[Conjunct]]:
    """Yield the connected components of constraints, which are linked by reading the same field."""
    readers = defaultdict(list)
    for conjunct in conjuncts:
        for node_field in _fields_read(conjunct):
            readers[node_field].append(conjunct)

    def neighbors(conjunct: Conjunct) -> Iterator[Conjunct]:
        return (other for node_field in _fields_read(conjunct) for other in readers[node_field])

    visited: set[Conjunct] = set()
    for first in conjuncts:
        if first not in visited:
            component = reachable([first], neighbors)
            visited.update(component)
            yield component


def _fields_read(conjunct: Conjunct) -> list[Hashable]:
    """Return a key for each field that a constraint reads.

    A field is a node's label, or one of its top-level attributes with all that lies below it. An
    attribute's `branch` is its path in the hierarchy, whose first two steps identify its field.
    """
    return [
        (reference.part, reference.designator, reference.attribute.branch[:2])
        for reference in conjunct.references
    ]


class _Search:
    """A backtracking search for a solution, in which each attribute reference is a variable."""

    def __init__(self, conjuncts: list[Conjunct]) -> None:
        self._conjuncts = conjuncts
        references = (reference for conjunct in conjuncts for reference in conjunct.references)
        self._variables = list(dict.fromkeys(references))
        self._assignment: dict[AttributeRef, Value] = {}
        self._steps = 0
        terms = (term for conjunct in conjuncts for term in formulas.terms(conjunct.formula))
        self._mentioned_atoms = {
            branch[0] for term in terms if isinstance(term, Constant) for branch in term.value
        }

    def may_be_satisfiable(self) -> bool:
        """Return whether the current assignment extends to a solution, or a limit was reached."""
        if len(self._variables) > MAX_VARIABLES:
            return True
        assignment = self._assignment
        for conjunct in self._conjuncts:
            is_decided = all(reference in assignment for reference in conjunct.references)
            if is_decided and not formulas.holds(conjunct.formula, assignment.__getitem__):
                return False
        if len(assignment) == len(self._variables):
            return True
        variable = self._variables[len(assignment)]
        for value in self._domain(variable.attribute):
            self._steps += 1
            assignment[variable] = value
            if self._steps > MAX_STEPS or (
                self._respects_hierarchy() and self.may_be_satisfiable()
            ):
                return True
        del assignment[variable]
        return False

    def _respects_hierarchy(self) -> bool:
        """Return whether the assignment agrees with the hierarchy of attributes.

        If the attribute `a.b.c` has a value, then the value of `a` must include `b`, and that of
        `a.b` must include `c`. Ancestors that are not assigned yet are skipped.
        """
        for variable, value in self._assignment.items():
            if not value:
                continue
            for child, parent in pairwise(variable.attribute.ancestry):
                parent_value = self._assignment.get(replace(variable, attribute=parent))
                if parent_value is not None and (child.name,) not in parent_value:
                    return False
        return True

    def _domain(self, attribute: Attribute) -> Iterator[Value]:
        """Yield the values to try for an attribute.

        Strings and integers have infinite domains. For strings, it is enough to try those that are
        mentioned and a new one for each variable. For integers, which are also compared by order,
        it is enough to try as many neighbours on each side of 0 and of each mentioned number.
        """
        mentioned, serials = self._mentioned_atoms, range(len(self._variables) + 1)
        members = sorted(attribute.members, key=lambda name: name not in mentioned)
        atoms: Sequence[Atom] = members
        if attribute.kind is TypeKind.SET:
            sizes = range(len(members) + 1)
            subsets = chain.from_iterable(combinations(members, size) for size in sizes)
            return (frozenset((name,) for name in subset) for subset in subsets)
        if attribute.kind is TypeKind.STRING:
            strings = sorted(atom for atom in mentioned if isinstance(atom, str))
            atoms = [*strings, *(f"\0{serial}" for serial in serials)]
        elif attribute.kind is TypeKind.INTEGER:
            numbers = [0, *(atom for atom in mentioned if isinstance(atom, int))]
            atoms = sorted(
                {number + sign * step for number in numbers for step in serials for sign in (1, -1)}
            )
        return chain(map(values.from_atom, atoms), [] if attribute.is_label else [EMPTY])
