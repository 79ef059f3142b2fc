"""Instances of elementary trees: the form in which the TAG chart parser uses them.

An instance is an elementary set (one tree, or a multi-component set) combined with one lexical
entry. Each tree of an instance is called a component. An instance holds the entry's words. Its
features are in a `CompiledSet`, which all the entries with the same features share.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from grammar_ls.formalisms.tag.model.anchoring import NodeCells
from grammar_ls.formalisms.tag.model.features import Atoms
from grammar_ls.formalisms.tag.model.lexicon import LexicalEntry
from grammar_ls.formalisms.tag.model.meanings import Sense
from grammar_ls.formalisms.tag.model.trees import ElementarySet, ElementaryTree, NodeType
from grammar_ls.formalisms.tag.runtime.transitions import CompiledSet, CompiledTree
from grammar_ls.interning import intern_value
from grammar_ls.lazy import lazy

Form = tuple[str, ...]
"""The words under one leaf. The empty tuple is the empty word."""

Forms = tuple[Form, ...]
"""The alternative yields of a terminal leaf. Any other node has none."""

_SUBSTITUTION_TYPES = (NodeType.SUBSTITUTE, NodeType.COANCHOR)


class SetInstance:
    """An elementary set combined with the lexical entry that anchors it, if it has an anchor.

    It is not tied to a position in the input, so it serves every occurrence of the word.
    """

    def __init__(
        self,
        tree_set: ElementarySet,
        entry: LexicalEntry | None,
        anchor_forms: Sequence[str],
        compiled: CompiledSet,
    ) -> None:
        self.tree_set = tree_set
        self.entry = entry
        self.compiled = compiled
        self.sense: Sense | None = None
        """The reading of the word that this instance stands for, in a grammar with semantics."""
        self.violations = 0
        """The number of constraints that must be relaxed in order to use this instance."""
        remaining_forms = iter(anchor_forms)
        coanchor_forms = entry.anchoring.coanchor_forms() if entry else {}
        self.components: list[TreeInstance] = []
        for tree, compiled_tree in zip(tree_set.trees, compiled.trees, strict=True):
            forms = _leaf_forms(tree, compiled_tree.categories, remaining_forms, coanchor_forms)
            self.components.append(TreeInstance(self, tree, compiled_tree, forms))
        self.is_multicomponent = len(self.components) > 1

    @lazy
    def nodes(self) -> list["NodeInstance"]:
        """The nodes of all the components. The chart does without them; derivations need them."""
        nodes: list[NodeInstance] = []
        for component in self.components:
            for index in range(len(component.forms)):
                nodes.append(NodeInstance(component, index, len(nodes)))
        return nodes

    def thaw_cells(self) -> list[NodeCells]:
        """Return a fresh mutable copy of the features of each of `nodes`."""
        roots = iter(self.compiled.graph.thaw_roots())
        return list(map(NodeCells, roots, roots, roots))


class TreeInstance:
    """One tree (one component) of a `SetInstance`."""

    def __init__(
        self,
        instance: SetInstance,
        tree: ElementaryTree,
        compiled: CompiledTree,
        forms: tuple[Forms, ...],
    ) -> None:
        self.instance = instance
        self.tree = tree
        self.dots, self.transitions, self.categories = compiled
        self.forms = forms
        """The forms of each node."""
        self.substitution_indices = [
            index
            for index, node in enumerate(tree.nodes)
            if node.type in _SUBSTITUTION_TYPES and not forms[index]
        ]
        """The substitution nodes, and the co-anchors for which the entry gives no word."""

    @lazy
    def may_be_wordless(self) -> bool:
        """Whether all the terminal leaves can be empty, so that the tree needs no input."""
        return all(not forms or () in forms for forms in self.forms)

    @lazy
    def nodes(self) -> list["NodeInstance"]:
        return [node for node in self.instance.nodes if node.component is self]

    @lazy
    def root(self) -> "NodeInstance":
        return self.nodes[-1]

    @lazy
    def foot(self) -> "NodeInstance | None":
        return None if self.tree.foot_index is None else self.nodes[self.tree.foot_index]


class NodeInstance:
    """A node of a `TreeInstance`. Its `definition` is the node of the elementary tree."""

    __slots__ = ("component", "definition", "forms", "index", "number")

    def __init__(self, component: TreeInstance, index: int, number: int) -> None:
        self.component = component
        self.index = index
        """The index of the node in its tree."""
        self.number = number
        """The index of the node among those of the whole instance."""
        self.definition = component.tree.nodes[index]
        self.forms = component.forms[index]


def _leaf_forms(
    tree: ElementaryTree,
    categories: Sequence[Atoms],
    anchor_forms: Iterator[str],
    coanchor_forms: Mapping[str, Atoms],
) -> tuple[Forms, ...]:
    """Return what each node of a tree can yield directly. An anchor consumes the next form."""
    forms: list[Forms] = [()] * len(tree.nodes)
    for index, node in enumerate(tree.nodes):
        if node.children:
            continue
        if node.type is NodeType.ANCHOR:
            forms[index] = _split_forms([next(anchor_forms)])
        elif node.type is NodeType.LEX:
            forms[index] = _split_forms(categories[index] or [""])
        elif node.type is NodeType.COANCHOR:
            forms[index] = _split_forms(coanchor_forms.get(node.id, ()))
        elif node.type is NodeType.INNER:
            forms[index] = ((),)
    return intern_value(tuple(forms))


def _split_forms(texts: Iterable[str]) -> Forms:
    return tuple([tuple(text.split()) for text in sorted(texts)])
