"""Builds the result of an SCSL rule, from a match of its input and a solution of its constraints.

A chart (SCSL's word for a rule) has a *tree part*, made of templates, that describes its result.
Each template has a *designator*, a variable that says which matched node or subtree it copies, if
any. The solution says how the copies and the new nodes are to be changed.

An input pattern with a quantifier forms a *group*, with one *member* for each tree that it matched.
A template that loops over a group is built once for each member.
"""

from collections.abc import Mapping
from typing import Any

from grammar_ls.formalisms.scsl.formats.nodes import Part
from grammar_ls.formalisms.scsl.model import values
from grammar_ls.formalisms.scsl.model.charts import Chart, Groups, TreeTemplate
from grammar_ls.formalisms.scsl.model.values import EMPTY, LABEL_BRANCH
from grammar_ls.formalisms.scsl.runtime.patterns import Bindings, project_bindings
from grammar_ls.formalisms.scsl.runtime.solver import Solution, counterpart_of
from grammar_ls.formalisms.scsl.runtime.trees import DecoratedTree

_Scope = Mapping[str, Any]
"""The tree bound to each designator, and the current member of each group being looped over."""


def build_tree(
    chart: Chart, bindings: Bindings, solution: Solution, word_mask: int = 0
) -> DecoratedTree | None:
    """Return the tree that a chart builds. `word_mask` has a bit for each word that it covers.

    Returns `None` if the root copies an optional pattern that matched nothing, or if any node is
    left without a label.
    """
    builder = _TreeBuilder(chart, bindings, solution)
    try:
        trees = builder.expand(chart.tree, chart.tree.loops, dict(bindings))
    except _UnlabelledNodeError:
        return None
    return DecoratedTree(trees[0].node, trees[0].children, word_mask) if trees else None


class _UnlabelledNodeError(Exception):
    """A node of the tree part has no label, so the chart has no result."""


class _TreeBuilder:
    """The instantiation of a chart's templates for one match and one solution."""

    def __init__(self, chart: Chart, bindings: Bindings, solution: Solution) -> None:
        self._chart = chart
        self._bindings = bindings
        self._solution = solution
        self._changed = {designator for designator, _ in solution.changes}

    def expand(self, template: TreeTemplate, loops: Groups, scope: _Scope) -> list[DecoratedTree]:
        """Return the trees of a template, one for each combination of members of the `loops`."""
        if not loops:
            return self._instantiate(template, scope)
        group = loops[0]
        parent = self._chart.parent_group(group)
        trees = []
        for name, member in scope[parent] if parent else self._bindings:
            if name == group:
                trees += self.expand(template, loops[1:], {**scope, **dict(member), group: member})
        return trees

    def _instantiate(self, template: TreeTemplate, scope: _Scope) -> list[DecoratedTree]:
        """Return the one tree of a template in a scope, or no tree if it is to be left out."""
        name = template.designator
        counterpart = counterpart_of(self._chart, name, self._solution.correspondences)
        original: DecoratedTree | None = scope[counterpart] if counterpart else None
        if (
            template.copies_subtree
            and original
            and counterpart == name
            and name not in self._changed
        ):
            return [original]

        node = original.node if original else EMPTY
        if name in self._changed:
            groups = self._chart.groups[Part.TREE, name]
            members = tuple(project_bindings(scope[group], self._chart) for group in groups)
            node ^= self._solution.changes.get((name, members), EMPTY)

        if template.copies_subtree:
            children = scope[name].children
        else:
            built: list[DecoratedTree] = []
            for child in template.children:
                built += self.expand(child, child.loops, scope)
            children = tuple(built)
        if template.needs_children and not children:
            return []
        if not values.read(node, LABEL_BRANCH):
            raise _UnlabelledNodeError

        word_mask = original.root_word_mask if original else 0
        for child_tree in children:
            word_mask |= child_tree.word_mask
        return [DecoratedTree(node, children, word_mask)]
