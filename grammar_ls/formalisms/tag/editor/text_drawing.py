"""Draws an elementary tree as text, with the marks that the TAG literature puts on nodes.

The marks show a node's type (such as ↓ for substitution and * for the foot) and its adjunction
constraints (NA, OA and SA). The two sides of a node are its top and its bottom features.
"""

from grammar_ls.core.trees import draw_branches
from grammar_ls.formalisms.tag.editor.generated_links import tidy_links
from grammar_ls.formalisms.tag.model.features import UNCONSTRAINED
from grammar_ls.formalisms.tag.model.meanings import meaning_links
from grammar_ls.formalisms.tag.model.notation import format_features, format_value
from grammar_ls.formalisms.tag.model.trees import (
    AdjunctionConstraint,
    ElementaryNode,
    ElementaryTree,
    NodeType,
)

_TYPE_MARKS = {
    NodeType.SUBSTITUTE: "↓",
    NodeType.FOOT: "*",
    NodeType.ANCHOR: "◇",
    NodeType.COANCHOR: "◆",
}
_CONSTRAINT_MARKS = {AdjunctionConstraint.NONE: " NA", AdjunctionConstraint.OBLIGATORY: " OA"}


def draw_tree(tree: ElementaryTree) -> str:
    """Return a drawing with one node on each line, and the features in a column on the right."""
    margins, nodes = zip(*draw_branches(tree.root, lambda node: node.children), strict=True)
    rows = [
        (margin + format_marked_label(node), _format_sides(node))
        for margin, node in zip(
            margins, tidy_links(nodes, meaning_links(tree.meaning)), strict=True
        )
    ]
    width = max(len(label) for label, _ in rows)
    return "\n".join(f"{label:{width}}  {features}".rstrip() for label, features in rows)


def format_marked_label(node: ElementaryNode) -> str:
    """Return a node's label with the marks for its type and its adjunction constraints."""
    # Leave out the links (coreference variables) of a single atom, since they add no information.
    label = node.label._replace(links=()) if len(node.label.atoms) == 1 else node.label
    if node.type is NodeType.LEX:
        return "ε" if label == UNCONSTRAINED else f"“{format_value(label)}”"
    selection = f" SA({' '.join(node.select)})" if node.select else ""
    return (
        format_value(label)
        + _TYPE_MARKS.get(node.type, "")
        + _CONSTRAINT_MARKS.get(node.adjoin, "")
        + selection
    )


def features_by_side(node: ElementaryNode) -> dict[str, list[str]]:
    """Return a node's formatted features under "top" and "bottom", or under "" if equal."""
    top, bottom = format_features(node.top), format_features(node.bottom)
    return {"": top} if top == bottom else {"top": top, "bottom": bottom}


def _format_sides(node: ElementaryNode) -> str:
    sides = features_by_side(node).items()
    return " ".join(f"{side}[{', '.join(features)}]" for side, features in sides if features)
