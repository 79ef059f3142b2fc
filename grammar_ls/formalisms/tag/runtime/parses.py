"""Builds the result that users see from a TAG derivation: its derived tree and derivation tree.

Both trees are stored as flat lists of nodes in preorder, each node with its depth. No traversal
then needs recursion, so a tree may be of any depth.

The input is a tree of steps. Each step adds one instance, which is an elementary tree or a
multi-component set combined with its word. A component is one tree of an instance, and a cell is a
node of a feature structure.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple, Protocol, TypeVar

from grammar_ls.core.tokenization import InputWord
from grammar_ls.core.trees import Analysis, escape_label
from grammar_ls.formalisms.tag.model.anchoring import NodeCells
from grammar_ls.formalisms.tag.model.features import (
    UNCONSTRAINED,
    Description,
    FeatureCell,
    FeatureGraph,
    apply_description,
    unify_all,
)
from grammar_ls.formalisms.tag.model.notation import (
    NO_CATEGORY,
    describe,
    format_atoms,
    format_features,
)
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.formalisms.tag.model.trees import NodeType
from grammar_ls.formalisms.tag.runtime.forest import DerivationStep
from grammar_ls.formalisms.tag.runtime.instances import NodeInstance
from grammar_ls.formalisms.tag.semantics.notation import Reading, matrix_to_json


class DerivedNode(NamedTuple):
    """A node of a derived tree: a phrase with its category and features, or a word."""

    depth: int
    label: str
    features: Description = UNCONSTRAINED
    is_word: bool = False


class DerivationNode(NamedTuple):
    """A node of a derivation tree: the name of an elementary tree or set, with its anchor word."""

    depth: int
    name: str
    word: str
    addresses: tuple[str, ...]
    """For each tree of the set, the Gorn address in the parent at which it attaches."""

    @property
    def label(self) -> str:
        """The node in the form `name:word@address`."""
        anchor = f":{'_'.join(self.word.split())}" if self.word else ""
        return self.name + anchor + (f"@{'+'.join(self.addresses)}" if self.addresses else "")


@dataclass(frozen=True)
class Parse(Analysis):
    """One parse of a sentence, with the nodes of its derived and derivation trees in preorder."""

    derived: Sequence[DerivedNode] = ()
    derivation: Sequence[DerivationNode] = ()
    reading: Reading | None = None
    """The parts of `semantics`, for drawing."""

    def with_reading(self, reading: Reading, warning: str) -> "Parse":
        """Return this parse with its semantics, and with a warning about them if there is one."""
        details = {
            "semantics": reading.text,
            **self.details,
            "frames": list(map(matrix_to_json, reading.frames)),
            "formulas": list(reading.formulas),
            **({"warning": warning} if warning else {}),
        }
        return replace(self, details=details, reading=reading)


class _HasDepth(Protocol):
    @property
    def depth(self) -> int: ...


N = TypeVar("N", bound=_HasDepth)
T = TypeVar("T")


def fold_tree(preorder: Sequence[N], build: Callable[[N, list[T]], T]) -> T:
    """Build a nested tree from a flat list, by calling `build` on each node and its children."""
    stack: list[tuple[int, T]] = []  # Subtrees that wait for their parent, with their depths.
    for node in reversed(preorder):
        children = []
        while stack and stack[-1][0] > node.depth:
            children.append(stack.pop()[1])
        stack.append((node.depth, build(node, children)))
    return stack[0][1]


def build_parse(root: DerivationStep, words: Sequence[InputWord], start: StartCondition) -> Parse:
    """Return the parse that a derivation gives to a sentence."""
    derived = _derived_nodes(root, _unify_derivation(root, start), words)
    derivation = list(_derivation_nodes(root))
    plain = [("" if node.is_word else "(") + _escape_label(node.label) for node in derived]
    annotated = [
        text if node.features is UNCONSTRAINED else text + _format_annotation(node.features)
        for text, node in zip(plain, derived, strict=True)
    ]
    steps = ["(" + escape_label(node.label) for node in derivation]
    details = {"derivation": _close_brackets(steps, derivation)}
    return Parse(
        _close_brackets(plain, derived),
        _close_brackets(annotated, derived),
        details,
        derived,
        derivation,
    )


def _close_brackets(texts: list[str], preorder: Sequence[_HasDepth]) -> str:
    """Return a tree in Penn brackets, given each node's text with its opening bracket, if any."""
    pieces = []
    open_count = 0
    for text, node in zip(texts, preorder, strict=True):
        pieces.append(")" * (open_count - node.depth) + " " + text)
        open_count = node.depth + text.startswith("(")
    return "".join(pieces)[1:] + ")" * open_count


# These are cached, since a sentence's parses share most labels and feature structures.
_MAX_CACHED_VALUES = 4096
_cached_describe = lru_cache(_MAX_CACHED_VALUES)(describe)
_escape_label = lru_cache(_MAX_CACHED_VALUES)(escape_label)
_format_category = lru_cache(_MAX_CACHED_VALUES)(format_atoms)


@lru_cache(_MAX_CACHED_VALUES)
def _format_annotation(features: Description) -> str:
    text = ",".join(format_features(features))
    return f"[{text}]" if text else ""


def _unify_derivation(
    root: DerivationStep, start: StartCondition
) -> dict[DerivationStep, list[NodeCells]]:
    """Redo all the unifications of a derivation, and return the cells of each step.

    The chart keeps only the values that can still affect the parse, so it cannot supply the
    features of every node. The results are not checked, because the chart has shown that these
    unifications succeed.
    """
    cells = {step: step.instance.thaw_cells() for step in root.walk()}
    label, top, _ = cells[root][-1]
    apply_description(start.features, top, {})
    equations = [(label, FeatureCell(start.categories))]
    for step in cells:
        equations += step.equations(lambda owner, node: cells[owner][node.number])
    unify_all(equations)
    return cells


_Cursor = tuple[DerivationStep, NodeInstance, "_Cursor | None"]
"""A node of an elementary tree as the traversal of the derived tree reaches it, with its step.

The last member is the node at which the tree attached, where the traversal continues from the foot.
"""


def _derived_nodes(
    root: DerivationStep, cells: dict[DerivationStep, list[NodeCells]], words: Sequence[InputWord]
) -> list[DerivedNode]:
    """Return the nodes of the derived tree in preorder, carrying out each attachment on the way."""
    derived = []
    pending: list[tuple[int, _Cursor]] = [(0, (root, root.instance.components[0].root, None))]
    while pending:
        depth, (step, node, host) = pending.pop()
        # A node is replaced by the root of the tree that attaches there, and a foot by its host.
        while node in step.attachments:
            host = (step, node, host)
            step, component = step.attachments[node]
            node = component.root
        while host and node is node.component.foot:
            step, node, host = host

        if node.definition.type is not NodeType.LEX:
            label, _, bottom = cells[step][node.number]
            category = _format_category(label.dereference().atoms) or NO_CATEGORY
            features = UNCONSTRAINED
            if (bottom := bottom.dereference()).features or bottom.atoms:
                features = _cached_describe(FeatureGraph.freeze([bottom]))
            derived.append(DerivedNode(depth, category, features))
            depth += 1
        for position in step.leaf_spans.get(node, ()):
            derived.append(DerivedNode(depth, _matched_form(words[position], node), is_word=True))
        for child in reversed(node.component.tree.child_indices[node.index]):
            pending.append((depth, (step, node.component.nodes[child], host)))
    return derived


def _matched_form(word: InputWord, leaf: NodeInstance) -> str:
    """Return the grammar's spelling of an input word, which may be lower case for a first word."""
    if len(word.lookup_forms) == 1:
        return word.text
    return next(
        lookup_form
        for lookup_form in word.lookup_forms
        if any(lookup_form in form for form in leaf.forms)
    )


def _derivation_nodes(root: DerivationStep) -> Iterator[DerivationNode]:
    """Yield the nodes of the derivation tree in preorder, with siblings sorted by address."""
    pending: list[tuple[int, DerivationStep, tuple[str, ...]]] = [(0, root, ())]
    while pending:
        depth, step, addresses = pending.pop()
        instance = step.instance
        word = instance.entry.form if instance.entry else ""
        yield DerivationNode(depth, instance.tree_set.name, word, addresses)
        if not step.attachments:
            continue

        host_nodes = {attachment: node for node, attachment in step.attachments.items()}
        sites = {
            child: [host_nodes[child, component] for component in child.instance.components]
            for child, _ in host_nodes
        }
        for child in sorted(sites, key=lambda child: _address_key(sites[child][0]), reverse=True):
            pending.append((depth + 1, child, tuple(map(_format_address, sites[child]))))


def _address_key(node: NodeInstance) -> tuple[int, tuple[int, ...]]:
    """Return the numbers in a node's address, by which addresses are sorted."""
    component = node.component
    return component.instance.components.index(component), component.tree.paths[node.index]


def _format_address(node: NodeInstance) -> str:
    """Return a node's Gorn address. In a multi-component set, its tree's number comes first."""
    component = node.component
    address = component.tree.addresses[node.index]
    if component.instance.is_multicomponent:
        return f"{component.instance.components.index(component) + 1}/{address}"
    return address
