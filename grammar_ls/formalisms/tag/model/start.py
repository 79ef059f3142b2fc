"""The start condition of a TAG: the category and the features that a sentence's root must have.

A grammar may declare one, and the option `start` replaces it. The option is written as a category,
optionally followed by features in the one-line notation (see `notation`): `S[mode=ind|imp]`.
"""

from typing import NamedTuple

from grammar_ls.errors import UsageError
from grammar_ls.formalisms.tag.model.features import (
    UNCONSTRAINED,
    Atoms,
    Description,
    FeatureCell,
    FeatureGraph,
    apply_description,
    atoms_unify,
)
from grammar_ls.formalisms.tag.model.notation import parse_features
from grammar_ls.text.spans import Location


class StartCondition(NamedTuple):
    """What the root of a derived tree must unify with, if the tree is to count as a sentence."""

    categories: Atoms
    features: Description = UNCONSTRAINED
    location: Location | None = None
    """Where the grammar declares the condition, if it does."""

    def accepts(self, root: FeatureGraph) -> bool:
        """Return whether a root fits, given a graph whose first values are its label and top."""
        if not atoms_unify(root.root_atoms(0), self.categories):
            return False
        if self.features == UNCONSTRAINED:
            return True
        _, top, *_ = root.thaw_roots()
        return apply_description(self.features, top, {})


DEFAULT_START = StartCondition(frozenset({"S", "s"}))


def parse_start(source: str) -> StartCondition:
    """Parse a value of the option `start`. Raises `UsageError` if it is malformed."""

    def malformed(cause: object) -> UsageError:
        form = "a category with optional features, such as 'S[mode=ind|imp]'"
        return UsageError(f"'start' must be {form}, not '{source}': {cause}")

    head, bracket, rest = source.strip().partition("[")
    categories = frozenset(map(str.strip, head.split("|")))
    if "" in categories:
        raise malformed("a category is missing")
    if not bracket:
        if "]" in head or "=" in head:
            raise malformed("'[' must come before the features")
        return StartCondition(categories)
    if not rest.endswith("]"):
        raise malformed("']' must come at the end")
    try:
        features = parse_features(rest.removesuffix("]"))
    except UsageError as error:
        raise malformed(error) from None
    if not apply_description(features, FeatureCell(), {}):
        raise malformed("the features contradict each other")
    return StartCondition(categories, features)
