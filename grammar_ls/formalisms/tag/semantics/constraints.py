"""Applies the constraints of a type hierarchy to frames, by forward chaining.

A constraint is a Horn clause: every node that satisfies its condition is unified with its
consequence, until nothing changes. The result is the most general frame that obeys the hierarchy.

A recursive constraint, such as "every person has a mother who is a person", has no finite result.
So a constraint adds no attributes to a node that exists only because of that same constraint.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from grammar_ls.formalisms.tag.model.meanings import (
    FALSE,
    FrameDescription,
    TypeConstraint,
    TypeHierarchy,
)
from grammar_ls.formalisms.tag.semantics.unification import (
    Fact,
    FrameClashError,
    FrameNode,
    LinkScope,
    reachable_nodes,
    unify,
)


class ConstraintSolver:
    """The constraints of a hierarchy, indexed by a type or an attribute that their condition needs.

    Without a hierarchy there are none, and any types can combine. With one, no node can have a type
    that it does not declare.
    """

    def __init__(self, hierarchy: TypeHierarchy | None) -> None:
        self._declared = frozenset(hierarchy.types) if hierarchy else None
        self._by_type: dict[str, list[TypeConstraint]] = defaultdict(list)
        self._by_attribute: dict[str, list[TypeConstraint]] = defaultdict(list)
        self._unconditional: list[TypeConstraint] = []
        self._exclusions: dict[str, list[frozenset[str]]] = defaultdict(list)
        for constraint in hierarchy.constraints if hierarchy else ():
            condition, consequence = constraint
            if condition.types:
                self._by_type[min(condition.types)].append(constraint)
            elif condition.attributes:
                self._by_attribute[condition.attributes[0][0]].append(constraint)
            else:
                self._unconditional.append(constraint)
            if FALSE in consequence.types and not condition.attributes:
                for name in condition.types:
                    self._exclusions[name].append(condition.types)

    def exclusions(self, types: Collection[str]) -> set[frozenset[str]]:
        """Return the forbidden combinations of types that include any of the given ones."""
        return {exclusion for name in types for exclusion in self._exclusions.get(name, ())}

    def solve(self, roots: Sequence[FrameNode]) -> None:
        """Make all the frames below some nodes obey the hierarchy, or raise `FrameClashError`."""
        has_changed = True
        while has_changed:
            has_changed = False
            for node in reachable_nodes(roots):
                self._check_declared(node.dereference())
                for constraint in list(self._candidates(node.dereference())):
                    has_changed |= _apply(constraint, node.dereference())

    def _check_declared(self, node: FrameNode) -> None:
        if self._declared is not None and not self._declared.issuperset(node.types):
            name = min(node.types.keys() - self._declared)
            facts = [Fact(name, node.types[name])]
            raise FrameClashError(node.role or node.feature, facts, is_undeclared=name != FALSE)

    def _candidates(self, node: FrameNode) -> Iterator[TypeConstraint]:
        if node.is_frame:
            yield from self._unconditional
        for name in node.types:
            yield from self._by_type.get(name, ())
        for name in node.attributes:
            yield from self._by_attribute.get(name, ())


def _apply(constraint: TypeConstraint, node: FrameNode) -> bool:
    """Apply a constraint to a node if its condition holds, and return whether that changed it."""
    condition, consequence = constraint
    bindings: dict[str, FrameNode] = {}
    if not _satisfies(node, condition, bindings) or _satisfies(node, consequence, dict(bindings)):
        return False
    facts = list(_matched_facts(node, condition, ""))
    if FALSE in consequence.types:
        raise FrameClashError(node.role or node.feature, facts, constraint)
    if consequence.attributes and constraint in node.implied_by:
        return False

    origin = facts[0].origin if facts else node.origin
    if condition.attributes or consequence.attributes:
        origin = origin._replace(constraint=constraint)
    scope = LinkScope(origin)
    scope.bindings, scope.implied_by = bindings, node.implied_by | {constraint}
    unify(node, scope.build(consequence))
    return True


def _satisfies(
    node: FrameNode, description: FrameDescription, bindings: dict[str, FrameNode]
) -> bool:
    """Return whether a description subsumes a node, and record the nodes of its links."""
    node = node.dereference()
    if not node.types.keys() >= description.types:
        return False
    if description.atoms and not (node.atoms and node.atoms <= description.atoms):
        return False
    for link in description.links:
        bound = bindings.setdefault(link, node)
        if bound is not node and not (len(node.atoms) == 1 and node.atoms == bound.atoms):
            return False
    return all(
        name in node.attributes and _satisfies(node.attributes[name], value, bindings)
        for name, value in description.attributes
    )


def _matched_facts(node: FrameNode, condition: FrameDescription, path: str) -> Iterator[Fact]:
    """Yield the facts by which a node satisfies a condition. `path` leads to the node."""
    node = node.dereference()
    prefix = f"a frame whose {path} is " if path else ""
    for name in sorted(condition.types):
        yield Fact(prefix + name, node.types[name])
    if condition.atoms:
        yield Fact(prefix + node.summarize().value, node.origin)
    for name, value in condition.attributes:
        longer_path = f"{path}.{name}" if path else name
        if value.types or value.atoms or value.attributes:
            yield from _matched_facts(node.attributes[name], value, longer_path)
        else:
            yield Fact(f"a frame with {longer_path}", node.attribute_origins[name])
