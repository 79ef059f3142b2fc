"""Trees that cannot take part in any derivation.

One slip gets one warning: a tree that has one of its own counts as sound when others are judged.
"""

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import cache

from grammar_ls.automata.reachability import reachable
from grammar_ls.formalisms.tag.model.anchoring import Clash, Slots, values_of
from grammar_ls.formalisms.tag.model.features import Atoms, Graph, may_agree, unify_all
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.notation import alternatives
from grammar_ls.formalisms.tag.model.trees import Adjunction, Elementary, Node, NodeType, Tree
from grammar_ls.text.diagnostics import Diagnostic, either, warning

Choice = frozenset[Tree]


def check_usage(
    inventory: Inventory, start: Atoms, faulty: Container[Elementary] = ()
) -> list[Diagnostic]:
    usage = _Usage(inventory)
    return [
        fault for about, fault in (*usage.faults, *usage.unusable(start)) if about not in faulty
    ]


class _Usage:
    def __init__(self, inventory: Inventory) -> None:
        self.faults: list[tuple[Elementary, Diagnostic]] = []
        self._inventory = inventory
        self._initial: dict[Graph, list[Tree]] = defaultdict(list)
        """By the category and the top of their roots."""
        self._needs: dict[Tree, set[Choice]] = defaultdict(set)
        """The trees of which one must attach, for each node that needs one."""
        self._fillers = cache(self._find_fillers)

        values = {each: self._values(each) for each in inventory.elementaries}
        for trees in values.values():
            for tree, slots in trees.items():
                if tree.foot is None:
                    self._initial[_face(slots[-1])].append(tree)
        for elementary, trees in values.items():
            for tree, slots in trees.items():
                for node, own in zip(tree.nodes, slots, strict=True):
                    if fault := self._note_needs(tree, node, own):
                        placed = fault.moved_to(elementary.locate(tree, node.span))
                        self.faults.append((elementary, placed))

    def _values(self, elementary: Elementary) -> dict[Tree, list[Slots]]:
        found = values_of(elementary, self._inventory)
        if not isinstance(found, Clash):
            return dict(zip(elementary.trees, found, strict=True))

        span = elementary.location.span
        for tree in elementary.trees:
            if found.node and any(node is found.node for node in tree.nodes):
                span = elementary.locate(tree, found.node.span)
        self.faults.append((elementary, warning("feature-clash", span, found.cause)))
        return {tree: list(map(Slots.bare, tree.nodes)) for tree in elementary.trees}

    def _note_needs(self, tree: Tree, node: Node, slots: Slots) -> Diagnostic | None:
        if node.type is NodeType.SUBSTITUTE:
            choice = self._fillers(_face(slots))
            if not choice:
                return self._unfilled(node)
        elif node.adjoin is Adjunction.OBLIGATORY and node.takes_adjunction:
            choice = self._inventory.adjoining_at(node)
            if not choice:
                message = "this tree cannot be used: a tree must adjoin here, and none can"
                return warning("unusable-tree", node.span, message)
        else:
            return None
        self._needs[tree].add(choice)
        return None

    def _find_fillers(self, site: Graph) -> Choice:
        return frozenset(
            tree
            for root, trees in self._initial.items()
            if may_agree(root.atoms(0), site.atoms(0)) and unify_all(root.thawed(), site.thawed())
            for tree in trees
        )

    def _unfilled(self, node: Node) -> Diagnostic:
        category = alternatives(node.label.atoms)
        message = f"no tree fills this node: no initial tree has the root {category}".rstrip()
        if any(may_agree(root.atoms(0), node.label.atoms) for root in self._initial):
            message += " with features that fit"
        return warning("unfilled-substitution", node.span, message)

    def unusable(self, start: Atoms) -> Iterator[tuple[Elementary, Diagnostic]]:
        complete, reached = self._complete(), self._reached(start)
        for each in self._inventory.elementaries:
            if not complete.issuperset(each.trees):
                cause = "the trees that it needs are never complete"
            elif reached and not reached.issuperset(each.trees):
                cause = f"it attaches to nothing that starts from {either(sorted(start))}"
            else:
                continue
            message = f"no derivation can use '{each.name}': {cause}"
            yield each, warning("unusable-tree", each.location.span, message)

    def _complete(self) -> set[Tree]:
        done: set[Tree] = set()
        waiting = [tree for each in self._inventory.elementaries for tree in each.trees]
        while ready := [t for t in waiting if not any(map(done.isdisjoint, self._needs[t]))]:
            done.update(ready)
            waiting = [tree for tree in waiting if tree not in done]
        return done

    def _reached(self, start: Atoms) -> set[Tree]:
        """Nothing, if the grammar is meant for another start."""

        # Many trees share a choice, so the walk passes through each only once.
        def onward(at: Tree | Choice) -> Iterator[Tree | Choice]:
            if isinstance(at, Tree):
                yield from self._needs[at]
                yield from map(self._inventory.adjoining_at, at.nodes)
            else:
                yield from at

        first: list[Tree | Choice] = [
            tree for tree in self._inventory.first_trees if may_agree(tree.category, start)
        ]
        return {each for each in reachable(first, onward) if isinstance(each, Tree)}


def _face(slots: Slots) -> Graph:
    """What substitution compares."""
    return Graph.of([slots.label, slots.top])
