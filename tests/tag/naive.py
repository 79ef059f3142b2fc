"""An oracle that shares nothing with the parser: it builds every derivation from the top down.

Features are solved only at the end, as equations between paths.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import count, permutations, product
from typing import NamedTuple


@dataclass(eq=False)
class Node:
    """Features are by path, such as ("agr", "num"). A value is a set of atoms, or a link's name."""

    type: str
    label: str
    children: list = field(default_factory=list)
    top: dict = field(default_factory=dict)
    bottom: dict = field(default_factory=dict)
    adjoin: str = "optional"
    select: str | None = None

    def walk(self):
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def is_auxiliary(self):
        return any(each.type == "foot" for each in self.walk())


class Unit(NamedTuple):
    """A tree or a set, with the word that anchors it if it has an anchor."""

    name: str
    roots: list
    word: str | None = None
    features: dict = {}  # noqa: RUF012 - never changed

    @property
    def nodes(self):
        return [node for root in self.roots for node in root.walk()]

    @property
    def size(self):
        return sum(n.type == "anchor" or (n.type == "lex" and n.label != "") for n in self.nodes)


def may_attach(unit, root, site):
    if root.label != site.label or root.is_auxiliary == (site.type == "substitute"):
        return False
    takes_adjunction = site.type in ("inner", "anchor") and site.adjoin != "none"
    return site.type == "substitute" or (takes_adjunction and site.select in (None, unit.name))


def is_needy(site):
    return site.type == "substitute" or site.adjoin == "obligatory"


def derivations(units, unit, budget):
    """Each as the unit, its guests with their sites, and the words that are left of the budget."""
    if unit.size <= budget:
        for guests, left in attachments(units, unit, unit.nodes, budget - unit.size):
            yield (unit, guests), left


def attachments(units, host, free, budget):
    if not free:
        yield [], budget
        return
    first = free[0]
    if not is_needy(first):
        yield from attachments(units, host, free[1:], budget)
    same_tree = next(set(root.walk()) for root in host.roots if first in root.walk())
    for unit in units:
        for sites in permutations([n for n in free if n in same_tree], len(unit.roots)):
            if first in sites and all(map(may_attach, [unit] * len(sites), unit.roots, sites)):
                others = [each for each in free if each not in sites]
                for guest, left in derivations(units, unit, budget):
                    for rest, last in attachments(units, host, others, left):
                        yield [(guest, sites), *rest], last


def derive(derivation, paths, equations, uses):
    """For each tree of the unit, a function from what stands at the foot to the derived tree."""
    (unit, guests), use = derivation, next(uses)

    def state(node, side, features):
        for path, value in features.items():
            other = (use, value) if isinstance(value, str) else value
            equations.append(((use, node, side, path), other))

    def equate(one, other):
        equations.extend(((*one, path), (*other, path)) for path in paths)

    attached = {}
    for guest, sites in guests:
        guest_use, builders = derive(guest, paths, equations, uses)
        for site, root, build in zip(sites, guest[0].roots, builders, strict=True):
            attached[site] = build
            equate((use, site, "top"), (guest_use, root, "top"))
            for foot in (each for each in root.walk() if each.type == "foot"):
                equate((use, site, "bottom"), (guest_use, foot, "bottom"))
    for node in unit.nodes:
        state(node, "top", node.top)
        state(node, "bottom", node.bottom)
        if node.type == "anchor":
            state(node, "bottom", unit.features)
        if node not in attached or node.type == "substitute":
            equate((use, node, "top"), (use, node, "bottom"))

    def build(node, at_foot):
        if node.type == "foot":
            return at_foot
        if node.type == "lex":
            return node.label
        below = [unit.word] if node.type == "anchor" else [build(c, at_foot) for c in node.children]
        own = (node.label, *filter(None, below))
        return attached[node](own) if node in attached else own

    return use, [lambda at_foot, root=root: build(root, at_foot) for root in unit.roots]


def is_solvable(equations):
    parents, allowed = {}, {}

    def find(variable):
        return find(parents[variable]) if variable in parents else variable

    for one, other in equations:
        if not isinstance(other, frozenset) and find(one) != find(other):
            parents[find(one)] = find(other)
    for one, atoms in equations:
        if isinstance(atoms, frozenset):
            allowed[find(one)] = allowed.get(find(one), atoms) & atoms
    return all(allowed.values())


def penn(tree):
    return tree if isinstance(tree, str) else f"({' '.join([tree[0], *map(penn, tree[1:])])})"


def words(tree):
    return [tree] if isinstance(tree, str) else [word for each in tree[1:] for word in words(each)]


def language(units, paths, vocabulary, longest):
    """For every sentence up to a length, how many derivations give each tree."""
    sentences = (s for length in range(1, longest + 1) for s in product(vocabulary, repeat=length))
    found = {" ".join(each): Counter() for each in sentences}
    for unit in units:
        root = unit.roots[0]
        if len(unit.roots) == 1 and root.label == "S" and not root.is_auxiliary:
            for derivation, _ in derivations(units, unit, longest):
                equations = []
                _, (build,) = derive(derivation, paths, equations, count())
                if is_solvable(equations):
                    tree = build(None)
                    found[" ".join(words(tree))][penn(tree)] += 1
    return found
