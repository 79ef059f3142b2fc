"""Builds pictures of a TAG's elementary trees, and of a sentence's parses.

A picture is a description of trees, which a renderer lays out. An elementary set is one elementary
tree, or the trees of a multi-component set.
"""

from collections.abc import Iterable, Sequence
from itertools import islice

from grammar_ls.core.grammar import Outcome
from grammar_ls.core.pictures import MAX_DRAWN_ANALYSES, Picture, TreeFigure, TreeNode
from grammar_ls.formalisms.tag.editor.frame_drawing import draw_meaning
from grammar_ls.formalisms.tag.editor.generated_links import tidy_links
from grammar_ls.formalisms.tag.editor.text_drawing import features_by_side, format_marked_label
from grammar_ls.formalisms.tag.model.features import Description
from grammar_ls.formalisms.tag.model.meanings import Sense, meaning_links
from grammar_ls.formalisms.tag.model.notation import format_atoms, format_features
from grammar_ls.formalisms.tag.model.trees import (
    ElementaryNode,
    ElementarySet,
    ElementaryTree,
    NodeType,
)
from grammar_ls.formalisms.tag.runtime.parses import DerivationNode, DerivedNode, Parse, fold_tree

MAX_DRAWN_SETS = 60


def draw_grammar(
    tree_sets: Sequence[ElementarySet], senses: Sequence[Sense], *, is_editable: bool
) -> Picture:
    """Return a picture with one figure for each of the first `MAX_DRAWN_SETS` sets and senses.

    A node's id is the index of its tree in the file followed by its Gorn address, as in `3:2.1`.
    """
    figures, tree_count = [], 0
    for tree_set in tree_sets[:MAX_DRAWN_SETS]:
        kept = [link for tree in tree_set.trees for link in meaning_links(tree.meaning)]
        interfaces = [tree.interface for tree in tree_set.trees if senses or tree.meaning]
        kept += (link for interface in interfaces for link in interface.all_links())
        nodes = iter(tidy_links([node for tree in tree_set.trees for node in tree.nodes], kept))
        roots = [
            _draw_elementary_tree(tree_set, tree, tree_index, islice(nodes, len(tree.nodes)))
            for tree_index, tree in enumerate(tree_set.trees, tree_count)
        ]
        title = ": ".join(filter(None, [tree_set.family, tree_set.name]))
        meanings = [draw_meaning(tree.meaning) for tree in tree_set.trees]
        frames = [frame for meaning in meanings for frame in meaning.frames]
        formulas = [formula for meaning in meanings for formula in meaning.formulas]
        formulas += (line for interface in interfaces for line in _interface_lines(interface))
        figures.append(TreeFigure(title, [roots], notes=formulas, matrices=frames))
        tree_count += len(roots)
    figures += map(_draw_sense, senses[:MAX_DRAWN_SETS])
    notes = [
        f"truncated: these are the first {MAX_DRAWN_SETS} of {count:,} {noun}"
        for noun, count in (("trees", len(tree_sets)), ("senses", len(senses)))
        if count > MAX_DRAWN_SETS
    ]
    return Picture(figures, notes, edit_mode="tree" if is_editable else "")


def _draw_sense(sense: Sense) -> TreeFigure:
    frames, formulas = draw_meaning(sense.meaning)
    notes = [*formulas, *_interface_lines(sense.interface)]
    return TreeFigure(f"sense: {sense.name}", [], notes=notes, matrices=frames)


def _interface_lines(interface: Description) -> list[str]:
    features = format_features(interface)
    return [f"interface: {', '.join(features)}"] if features else []


def _draw_elementary_tree(
    tree_set: ElementarySet, tree: ElementaryTree, tree_index: int, nodes: Iterable[ElementaryNode]
) -> TreeNode:
    """Draw a tree, whose nodes are to be shown as in `nodes`."""
    drawn: list[TreeNode] = []  # In postorder, like the tree's nodes.
    for node, children, address in zip(nodes, tree.child_indices, tree.addresses, strict=True):
        editable_values = {
            "label": format_atoms(node.label.atoms),
            "type": node.type.value,
            "top": ", ".join(format_features(node.top)),
            "bottom": ", ".join(format_features(node.bottom)),
        }
        drawn.append(
            TreeNode(
                label=format_marked_label(node),
                children=[drawn[child] for child in children],
                notes=_feature_lines(node),
                id=f"{tree_index}:{address}",
                location=tree_set.locate(tree, node),
                is_word=node.type is NodeType.LEX,
                data=editable_values,
            )
        )
    return drawn[-1]


def _feature_lines(node: ElementaryNode) -> list[str]:
    """Return a line for each feature, prefixed with `t:` or `b:` if top and bottom differ."""
    return [
        f"{side[0]}: {feature}" if side else feature
        for side, features in features_by_side(node).items()
        for feature in features
    ]


def draw_parses(outcome: Outcome) -> Picture:
    """Return a picture of the first few parses, each derived tree beside its derivation tree."""
    parses = [result for result in outcome.results if isinstance(result, Parse)]
    figures = []
    for number, parse in enumerate(parses[:MAX_DRAWN_ANALYSES], 1):
        derived_tree = fold_tree(parse.derived, _draw_derived_node)
        derivation_tree = fold_tree(parse.derivation, _draw_derivation_node)
        title, rows = f"{number}. {outcome.input}", [[derived_tree, derivation_tree]]
        frames, formulas = parse.reading or ((), ())
        figures.append(TreeFigure(title, rows, notes=formulas, matrices=frames))
    is_truncated = outcome.truncated or len(parses) > MAX_DRAWN_ANALYSES
    return Picture.from_analyses(figures, is_truncated)


def _draw_derived_node(node: DerivedNode, children: list[TreeNode]) -> TreeNode:
    return TreeNode(node.label, children, format_features(node.features), is_word=node.is_word)


def _draw_derivation_node(node: DerivationNode, children: list[TreeNode]) -> TreeNode:
    notes = []
    if node.word:
        notes.append(f"“{node.word}”")
    if node.addresses:
        notes.append("at " + ", ".join(node.addresses))
    return TreeNode(node.name, children, notes)
