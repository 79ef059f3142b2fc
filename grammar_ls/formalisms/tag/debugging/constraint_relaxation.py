"""Constraint relaxation: TAG parsing that tolerates a few failures of unification.

Each application of a deduction rule that fails counts as one violation. The values that conflict
are left as they are and all the others are unified, so every other constraint stays in force. The
derivations with few violations are the near misses of a rejected sentence.

The classes here replace three parts of the normal parser: lexical selection, the chart and the
deduction rules. A set is one elementary tree or a multi-component set, and an instance is a set
whose features have been unified with those of its word.
"""

from collections.abc import Hashable

from grammar_ls.formalisms.tag.model.anchoring import split_among_anchors
from grammar_ls.formalisms.tag.model.features import Atoms, Conflict, unify_all
from grammar_ls.formalisms.tag.model.lexicon import LexicalEntry
from grammar_ls.formalisms.tag.model.trees import ElementarySet
from grammar_ls.formalisms.tag.runtime.chart import Backpointer, Chart, Item
from grammar_ls.formalisms.tag.runtime.deduction import Consequent, DeductionRules
from grammar_ls.formalisms.tag.runtime.instances import SetInstance
from grammar_ls.formalisms.tag.runtime.lexical_selection import LexicalSelector
from grammar_ls.formalisms.tag.runtime.transitions import compile_without_features


class ClashTolerantSelector(LexicalSelector):
    """A selector that keeps only the categories of a set that clashes with its word or itself.

    Using such an instance is one violation.
    """

    def instantiate_set(
        self, tree_set: ElementarySet, entry: LexicalEntry | None
    ) -> SetInstance | None:
        instance = super().instantiate_set(tree_set, entry)
        forms = split_among_anchors(tree_set, entry.form) if entry else []
        if instance is None and forms is not None:
            instance = SetInstance(tree_set, entry, forms, compile_without_features(tree_set.trees))
            instance.violations = 1
        return instance


class AnyCategoryChart(Chart):
    """A chart that tries every initial tree at every substitution node.

    A wrong category then becomes one more failure of unification that can be tolerated.
    """

    def may_substitute(self, node_categories: Atoms, root_categories: Atoms) -> bool:
        return True


class ClashTolerantRules(DeductionRules):
    """Deduction rules that continue after a failed unification, up to `max_violations` times.

    With `max_conflicts`, a failure is tolerated only if at most that many values conflict in it.
    """

    def __init__(self, max_violations: int, max_conflicts: int | None = None) -> None:
        super().__init__()
        self.max_violations = max_violations
        self._max_conflicts = max_conflicts
        self._conflicts: dict[Hashable, frozenset[Conflict]] = {}

    def solve(self, consequent: Consequent) -> bool:
        if consequent.violations == self.max_violations:
            return super().solve(consequent)
        conflicts: set[Conflict] = set()
        unify_all(consequent.equations, conflicts)
        if conflicts:
            consequent.violations += 1
            self._conflicts[consequent.transition, *consequent.antecedents] = frozenset(conflicts)
        return self._max_conflicts is None or len(conflicts) <= self._max_conflicts

    def conflicts_of(self, item: Item, backpointer: Backpointer) -> frozenset[Conflict]:
        """Return the conflicts that were tolerated in one application of a rule."""
        transition = item.component.transitions[item.dot.number]
        states = (antecedent.state for antecedent in backpointer.antecedents)
        return self._conflicts.get((transition, *states), frozenset())
