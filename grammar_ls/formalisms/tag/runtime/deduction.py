"""The unifications that the deduction rules of the TAG chart parser perform.

A rule derives the state of a new item (its consequent) from the states of other items (its
antecedents), by the transition into the consequent's dot position. The unifications are those of
feature-based TAG (Vijay-Shanker and Joshi 1988). A state holds the values of the live cells (see
`transitions`), but neither a dot position nor a position in the input. A large grammar therefore
has few distinct states, and nearly every application of a rule is answered from a cache.

A component, one tree of a multi-component set, attaches like any other tree. But it is recorded in
the state of its host (the tree that it attaches to), with the cells that it shares with the rest of
its set. When the host is complete, the recorded components must make up whole sets, which is what
tree-locality requires.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, product
from weakref import WeakValueDictionary

from grammar_ls.formalisms.tag.model.features import Atoms, FeatureCell, FeatureGraph, unify_all
from grammar_ls.formalisms.tag.runtime.instances import TreeInstance
from grammar_ls.formalisms.tag.runtime.transitions import NO_VALUES, Transition

MAX_CACHED_RESULTS = 30_000
"""How many results of each rule are cached."""

SetPartition = tuple[tuple[int, ...], ...]
"""A partition of the components that attached to a tree, in which each group is one whole set.

A component is given by its index in `ItemState.components`.
"""

Equations = list[tuple[FeatureCell, FeatureCell]]
"""Pairs of cells that must unify."""


class ItemState:
    """The part of a chart item that depends neither on its dot position nor on its span.

    States are made by `intern_state`, so they are compared and hashed by identity.
    """

    __slots__ = ("__weakref__", "components", "values", "violations")

    def __init__(
        self, values: FeatureGraph, components: tuple[TreeInstance, ...], violations: int
    ) -> None:
        self.values = values
        """The values of the live cells, followed by the shared cells of each of `components`."""
        self.components = components
        """The trees of multi-component sets that have attached so far, in their nodes' order.

        A complete tree has only itself here, and only if it belongs to such a set.
        """
        self.violations = violations
        """The number of constraints that were relaxed to derive the state; 0 in a normal parse."""


_states: WeakValueDictionary[object, ItemState] = WeakValueDictionary()


def intern_state(
    values: FeatureGraph, components: tuple[TreeInstance, ...], violations: int
) -> ItemState:
    """Return the one state that has these contents."""
    contents = (values, components, violations)
    return _states.setdefault(contents, ItemState(*contents))


LEAF_STATE = intern_state(NO_VALUES, (), 0)
"""The state below a scanned leaf, where no features have been used yet."""


class Consequent:
    """The consequent of a deduction rule while it is being built."""

    def __init__(self, transition: Transition, *antecedents: ItemState) -> None:
        """Start from a transition's cells, and the values of the antecedents in the same tree."""
        self.transition = transition
        self.cells = transition.graph.thaw_cells()
        self.cells += [FeatureCell() for _ in range(transition.unbound_count)]
        self.antecedents: list[ItemState] = []
        self.equations: Equations = []
        self.components: tuple[TreeInstance, ...] = ()
        self.shared_cells: list[FeatureCell] = []
        """The cells that each of `components` shares with the rest of its set."""
        self.violations = 0
        for antecedent, numbers in zip(antecedents, transition.inputs, strict=False):
            self.add_antecedent(antecedent, numbers)

    def add_antecedent(self, antecedent: ItemState, numbers: Sequence[int]) -> None:
        """Require an antecedent's first values to unify with the cells that have these numbers."""
        values = antecedent.values.thaw_roots()
        self.equations += zip(map(self.cells.__getitem__, numbers), values, strict=False)
        self.antecedents.append(antecedent)
        self.components += antecedent.components
        self.shared_cells += values[len(numbers) :]
        self.violations += antecedent.violations

    def equate_top_and_bottom(self) -> None:
        """Require the top and the bottom features of the transition's node to unify."""
        _, top, bottom = self.transition.graph.roots
        self.equations.append((self.cells[top], self.cells[bottom]))

    def equate_shared_cells(self, partition: SetPartition) -> None:
        """Require the components of each set to agree, and then forget the components."""
        remaining = iter(self.shared_cells)
        by_component = [
            list(islice(remaining, component.instance.compiled.shared_count))
            for component in self.components
        ]
        for first, *others in partition:
            for other in others:
                self.equations += zip(by_component[first], by_component[other], strict=True)
        self.components, self.shared_cells = (), []


class DeductionRules:
    """The deduction rules, each of which returns the new state, or `None` if unification fails.

    The public attributes are the rules with their caches.
    """

    max_violations = 0
    """How many constraints may be relaxed in one item. The debugger's subclasses allow some."""

    def __init__(self) -> None:
        self.unification_count = 0
        """How many applications of a rule were not answered from a cache."""
        cached = lru_cache(MAX_CACHED_RESULTS)
        self.combine = cached(self._combine)
        self.null_adjoin = cached(self._null_adjoin)
        self.substitute = cached(self._substitute)
        self.adjoin = cached(self._adjoin)
        self.complete = cached(self._complete)

    def clear_caches(self) -> None:
        """Forget all results, so that the next parse takes as long as a process's first."""
        for rule in (self.combine, self.null_adjoin, self.substitute, self.adjoin, self.complete):
            rule.cache_clear()

    def _combine(self, transition: Transition, *siblings: ItemState) -> ItemState | None:
        """Combine a child with its left siblings. Without any antecedents, predict a foot."""
        return self._build_state(Consequent(transition, *siblings))

    def _null_adjoin(self, transition: Transition, bottom: ItemState) -> ItemState | None:
        """Move from a node's bottom to its top without adjunction, by unifying the two."""
        consequent = Consequent(transition, bottom)
        consequent.equate_top_and_bottom()
        return self._build_state(consequent)

    def _substitute(self, transition: Transition, initial: ItemState) -> ItemState | None:
        """Substitute an initial tree, by unifying the node's features with its root's top."""
        if self._fails_quick_check(transition, initial, initial.violations):
            return None
        label, top, _ = transition.graph.roots
        consequent = Consequent(transition)
        consequent.add_antecedent(initial, (label, top))
        consequent.equate_top_and_bottom()
        return self._build_state(consequent)

    def _adjoin(
        self, transition: Transition, bottom: ItemState, auxiliary: ItemState
    ) -> ItemState | None:
        """Adjoin an auxiliary tree at a node.

        The node's top unifies with the root's top, and the node's bottom with the foot's bottom.
        """
        if self._fails_quick_check(transition, auxiliary, bottom.violations + auxiliary.violations):
            return None
        consequent = Consequent(transition, bottom)
        consequent.add_antecedent(auxiliary, transition.graph.roots)
        return self._build_state(consequent)

    def _complete(
        self,
        transition: Transition,
        root: ItemState,
        component: TreeInstance | None,
        violations: int,
    ) -> list[tuple[ItemState, SetPartition]]:
        """Complete a tree whose root is recognised, and whose instance has `violations`.

        `component` is the tree if it belongs to a multi-component set. Sets are tree-local, so the
        components that attached to this tree must form whole sets. There is one result for each
        such partition in which the trees of each set unify the cells that they share.
        """
        results = []
        for partition in _partitions_into_sets(root.components, tuple(range(len(root.components)))):
            consequent = Consequent(transition, root)
            consequent.equate_shared_cells(partition)
            consequent.components = (component,) if component else ()
            consequent.violations += violations
            if state := self._build_state(consequent):
                results.append((state, partition))
        return results

    def _fails_quick_check(self, transition: Transition, tree: ItemState, violations: int) -> bool:
        """Return whether a complete tree surely cannot attach at a node, without copying either.

        This is the quick check of Kiefer et al. (1999), on the atomic features at the first level.
        """
        if violations < self.max_violations or tree.components:
            return False
        of_node = _atoms_by_feature(transition)
        return any(
            path in of_node and atoms.isdisjoint(of_node[path])
            for path, atoms in _atoms_by_feature(tree).items()
        )

    def solve(self, consequent: Consequent) -> bool:
        """Unify a consequent's equations, and return whether that succeeded.

        The debugger's rules override this to tolerate failures, which they count as violations.
        """
        return unify_all(consequent.equations)

    def _build_state(self, consequent: Consequent) -> ItemState | None:
        self.unification_count += 1
        if consequent.violations > self.max_violations or not self.solve(consequent):
            return None
        live_cells = map(consequent.cells.__getitem__, consequent.transition.outputs)
        values = FeatureGraph.freeze([*live_cells, *consequent.shared_cells])
        return intern_state(values, consequent.components, consequent.violations)


@lru_cache(MAX_CACHED_RESULTS)
def _atoms_by_feature(owner: Transition | ItemState) -> dict[tuple[int, str], Atoms]:
    """Return the atomic features of a node or a complete tree. Both have label, top and bottom."""
    return (owner.graph if isinstance(owner, Transition) else owner.values).atoms_by_feature()


STRICT_RULES = DeductionRules()
"""The rules of every normal parse. Their results hold for any grammar, so the caches are shared."""


def _partitions_into_sets(
    components: Sequence[TreeInstance], remaining: tuple[int, ...]
) -> Iterator[SetPartition]:
    """Yield every way to divide the components at the remaining indices into whole sets."""
    if not remaining:
        yield ()
        return
    first = components[remaining[0]]
    candidates = [
        [remaining[0]]
        if member is first
        else [index for index in remaining if components[index] is member]
        for member in first.instance.components
    ]
    for group in product(*candidates):
        rest = tuple(index for index in remaining if index not in group)
        for other_groups in _partitions_into_sets(components, rest):
            yield (group, *other_groups)
