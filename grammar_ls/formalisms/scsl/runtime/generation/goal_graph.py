"""The AND/OR graph of all the goals through which an SCSL derivation of a given tree may pass.

A *goal* is a partial description of a tree. The graph is built top-down, by *regressing* each goal
through every chart (SCSL's word for a rule), that is, by applying the chart backwards. Each result
is an *expansion*: a sequence of subgoals for the trees that the chart would consume.

A goal is met by an entry of the lexicon or by any one of its expansions (OR), and an expansion
needs its subgoals met (AND). The graph may have cycles. Generation searches it, and validation uses
it to discard irrelevant trees.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.scsl.model import values
from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.model.section_compiler import LexiconEntry
from grammar_ls.formalisms.scsl.model.values import Node
from grammar_ls.formalisms.scsl.runtime.generation.goals import (
    ANY_TREE,
    GAP,
    Subgoal,
    TreeGoal,
    regress,
    unconstrained_depth,
)
from grammar_ls.formalisms.scsl.runtime.grammar_index import GrammarIndex
from grammar_ls.formalisms.scsl.runtime.trees import DecoratedTree
from grammar_ls.lazy import lazy

# A chart that leaves matched nodes out of its result can lead to infinitely many goals. Past these
# limits, a new goal is therefore replaced by `ANY_TREE`, which every tree meets.
MAX_GOALS = 5000
MAX_UNCONSTRAINED_DEPTH = 4


@dataclass(eq=False)
class GoalVertex:
    """A goal, with the lexicon entries and the expansions that may meet it."""

    goal: TreeGoal
    entries: Sequence[LexiconEntry]
    expansions: list["GoalExpansion"] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class GoalExpansion:
    """One way in which a chart may meet a goal."""

    parent: GoalVertex
    chart: Chart
    subgoals: Sequence[Subgoal]
    children: Sequence[GoalVertex | None]
    """The vertex of each subgoal, or `None` for a quoted word."""
    is_exact: bool
    """Whether the goal fixes how many trees the chart copies.

    If so, the whole tree that the chart builds is compared with the goal, and not just its root.
    """


class GoalGraph:
    """The goals that can be reached from one goal, with their expansions."""

    def __init__(self, index: GrammarIndex, goal: TreeGoal, deadline: Deadline) -> None:
        self._index = index
        self.vertices: list[GoalVertex] = []
        self._by_goal: dict[TreeGoal, GoalVertex] = {}
        self.root = self._vertex_for(goal)
        for vertex in self.vertices:  # The list grows as subgoals are found.
            for chart in index.charts_with_label(values.label_of(vertex.goal.node)):
                for subgoals in dict.fromkeys(regress(chart, vertex.goal, deadline)):
                    vertex.expansions.append(self._expand(vertex, chart, subgoals))

        self._goals_by_label: dict[str, list[TreeGoal]] = defaultdict(list)
        """The goals by the label that they require, which is empty if they allow any."""
        for vertex in self.vertices:
            self._goals_by_label[values.label_of(vertex.goal.node)].append(vertex.goal)

    @lazy
    def target_nodes(self) -> list[Node]:
        """The nodes of the tree that the root goal describes."""
        goals = reachable([self.root.goal], lambda goal: filter(None, goal.children))
        return [goal.node for goal in goals]

    def is_relevant(self, tree: DecoratedTree) -> bool:
        """Return whether a tree meets any goal, and so may be a step towards the root goal."""
        return any(
            goal.is_met_by(tree)
            for label in (values.label_of(tree.node), "")
            for goal in self._goals_by_label.get(label, ())
        )

    def _expand(
        self, vertex: GoalVertex, chart: Chart, subgoals: Sequence[Subgoal]
    ) -> GoalExpansion:
        """Return the expansion of a vertex into some subgoals, adding a vertex for each new one."""
        children = [
            self._vertex_for(subgoal.goal) if subgoal.element.patterns else None
            for subgoal in subgoals
        ]
        copies_repetition = any(
            pattern.designator in chart.copied_designators
            for subgoal in subgoals
            if subgoal.repeats
            for pattern in subgoal.element.patterns
        )
        is_exact = GAP not in vertex.goal.children and not copies_repetition
        return GoalExpansion(vertex, chart, subgoals, children, is_exact)

    def _vertex_for(self, goal: TreeGoal) -> GoalVertex:
        """Return the vertex of a goal, which is added if it is new."""
        if goal not in self._by_goal and (
            len(self.vertices) > MAX_GOALS or unconstrained_depth(goal) > MAX_UNCONSTRAINED_DEPTH
        ):
            goal = ANY_TREE
        if goal not in self._by_goal:
            self._by_goal[goal] = GoalVertex(goal, self._entries_meeting(goal))
            self.vertices.append(self._by_goal[goal])
        return self._by_goal[goal]

    def _entries_meeting(self, goal: TreeGoal) -> list[LexiconEntry]:
        if any(goal.children):
            return []
        label = values.label_of(goal.node)
        entries = self._index.entries_by_label.get(label, ()) if label else self._index.entries
        return [entry for entry in entries if goal.admits_root(entry.node)]
