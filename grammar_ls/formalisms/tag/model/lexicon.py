"""The lexical entries of a TAG, which tie word forms to the elementary trees that they anchor."""

from typing import NamedTuple

from grammar_ls.formalisms.tag.model.features import UNCONSTRAINED, Atoms, Description
from grammar_ls.text.spans import Location


class NodeEquation(NamedTuple):
    """Top and bottom features that a lexical entry adds to a named node of its tree."""

    node_id: str
    top: Description
    bottom: Description


class CoanchorEquation(NamedTuple):
    """The word that a lexical entry puts under a named co-anchor, such as a verb's particle."""

    node_id: str
    forms: Atoms
    """The alternative words."""


class Anchoring(NamedTuple):
    """The trees that a lexical entry anchors, and its constraints on them.

    It leaves out the word form, so that the many words that behave alike have equal anchorings.
    """

    tree_names: tuple[str, ...]
    """The names of trees and of families."""
    features: Description = UNCONSTRAINED
    """The word's features, which unify with the bottom features of the first anchor."""
    category: str = ""
    """The category that the first anchor must have. If empty, it may have any."""
    filter: Description = UNCONSTRAINED
    """Features that must unify with the tree's interface, the features of the tree as a whole."""
    equations: tuple[NodeEquation, ...] = ()
    coanchors: tuple[CoanchorEquation, ...] = ()
    sense: str = ""
    """The name of the word's lexical frame, if it has one."""

    def without_names(self) -> "Anchoring":
        """Return only the constraints on a tree, without tree names, sense or co-anchor words."""
        coanchors = tuple(CoanchorEquation(node_id, frozenset()) for node_id, _ in self.coanchors)
        return self._replace(tree_names=(), coanchors=coanchors, sense="")

    def coanchor_forms(self) -> dict[str, Atoms]:
        """Return the alternative words of each co-anchor, by the id of its node."""
        forms: dict[str, Atoms] = {}
        for node_id, alternatives in self.coanchors:
            forms[node_id] = forms.get(node_id, frozenset()) | alternatives
        return forms


class LexicalEntry(NamedTuple):
    """A word form with one of its anchorings. An ambiguous form has several entries."""

    form: str
    """The word form, which may be several words.

    If the tree has one anchor, all the words go under it. Otherwise each anchor takes one word.
    """
    anchoring: Anchoring
    location: Location
