"""Finding the near misses of a rejected sentence: sequences of nodes that a rule almost matches.

A node is a constituent in the chart of inflectional rules. A cover is a sequence of adjacent nodes,
called fragments, that spans the sentence, and a shortest-path computation gives the smallest cover.
A near miss ranks higher if the cover would be smaller had the rule applied, and then if it violates
fewer of the rule's constraints on categories and attributes.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.rules.debugging.constraints import (
    WRONG_CATEGORY,
    ChildAttribute,
    RuleConstraints,
    Violation,
)
from grammar_ls.formalisms.rules.runtime.parsing.nodes import ChartNode

MAX_VIOLATIONS = 2
"""The most constraints that a near miss may violate. With a wrong category, the limit is 1."""

MAX_CATEGORY_MISSES = 2
"""How many near misses with a wrong category to report.

They are limited because almost any node has the wrong category for some rule.
"""


class RuleMiss(NamedTuple):
    """A sequence of adjacent nodes that a rule almost matches."""

    fragment_count: int
    """How many fragments would cover the sentence if the rule had applied."""
    constraints: RuleConstraints
    nodes: tuple[ChartNode, ...]
    violations: tuple[Violation, ...]
    """Empty if the rule fails on something that is not a constraint, such as a lookahead."""

    @property
    def has_wrong_category(self) -> bool:
        return bool(self.violations) and self.violations[0].attribute.name == WRONG_CATEGORY


class NearMissFinder:
    """Searches the nodes of one chart for near misses."""

    def __init__(self, nodes: Sequence[ChartNode], word_count: int, deadline: Deadline) -> None:
        self._word_count = word_count
        self._deadline = deadline
        self.is_truncated = False
        """Whether time ran out before `find` had tried every rule."""
        self._nodes_starting_at: dict[int, list[ChartNode]] = defaultdict(list)
        for node in sorted(nodes, key=lambda node: node.start):
            self._nodes_starting_at[node.start].append(node)
        self._applications = {derivation for node in nodes for derivation in node.derivations}
        self._used_nodes = {
            child
            for node in nodes
            for derivation in node.derivations
            for child in derivation.children
            if child is not node
        }
        """The nodes that are a child of some other node."""

        # The fewest fragments that cover the words before each position, and those after it.
        before, after = list(range(word_count + 1)), list(range(word_count, -1, -1))
        for start in range(word_count):
            for end in self._fragment_ends(start):
                before[end] = min(before[end], before[start] + 1)
        for start in reversed(range(word_count)):
            for end in self._fragment_ends(start):
                after[start] = min(after[start], after[end] + 1)
        self._fragments_before, self._fragments_after = before, after
        self._min_fragments = after[0]

    def _fragment_ends(self, start: int) -> set[int]:
        """Return where a fragment from `start` can end. A word without a node is a fragment too."""
        return {node.end for node in self._nodes_starting_at[start]} | {start + 1}

    def smallest_cover(self) -> list[ChartNode]:
        """Return as few nodes as possible that together cover all the words that have a reading."""
        after = self._fragments_after
        cover, start = [], 0
        while start < self._word_count:
            on_shortest_path = [
                node for node in self._nodes_starting_at[start] if after[node.end] < after[start]
            ]
            if on_shortest_path:
                cover.append(on_shortest_path[-1])
                start = cover[-1].end
            else:
                start += 1
        return cover

    def find(self, rules: Sequence[RuleConstraints]) -> list[RuleMiss]:
        """Return the near misses of some rules, best first, as far as they are found in time."""
        misses: list[RuleMiss] = []
        try:
            for rule in rules:
                misses += self._find_for_rule(rule) if rule.children else ()
        except LimitError:
            self.is_truncated = True
        misses.sort(key=self._rank)
        category_misses = (
            miss for miss in misses if miss.has_wrong_category and self._would_add_category(miss)
        )
        reported = list(islice(category_misses, MAX_CATEGORY_MISSES))
        return [miss for miss in misses if not miss.has_wrong_category or miss in reported]

    def _would_add_category(self, miss: RuleMiss) -> bool:
        """Return whether the chart has no node of the rule's result category over these words."""
        result = (miss.nodes[-1].end, miss.constraints.structure.result_category)
        nodes = self._nodes_starting_at[miss.nodes[0].start]
        return all((node.end, node.tag.category) != result for node in nodes)

    def _rank(self, miss: RuleMiss) -> tuple[float, ...]:
        """Return a sort key that is lowest for the miss that most probably caused the rejection."""
        # A node that no rule could use is more likely to be wrong than one that some rule did use.
        used_count = sum(
            miss.nodes[violation.attribute.child_index] in self._used_nodes
            for violation in miss.violations
        )
        width = miss.nodes[-1].end - miss.nodes[0].start
        # A wrong category in a sequence of several nodes costs as much as one more fragment.
        penalty = int(miss.has_wrong_category and len(miss.nodes) > 1)
        return (
            miss.fragment_count + penalty,
            miss.has_wrong_category,
            len(miss.violations),
            used_count,
            -width,
        )

    def _find_for_rule(self, rule: RuleConstraints) -> Iterator[RuleMiss]:
        """Match a rule's nodes from left to right, depth first, tolerating a few violations."""
        find_violations = rule.find_violations
        starts = filter(self._is_fragment_boundary, range(self._word_count))
        pending = [(start, RuleMiss(0, rule, (), ())) for start in starts]
        while pending:
            self._deadline.check()
            position, partial = pending.pop()
            index, tags = len(partial.nodes), tuple(node.tag for node in partial.nodes)
            next_nodes = self._nodes_starting_at[position]
            pattern = rule.children[index]
            allowed = [node for node in next_nodes if pattern.allows_category(node.tag.category)]
            extensions = [(node, find_violations((*tags, node.tag))) for node in allowed]
            if not partial.violations:
                # An unused node of another category is a near miss if it is otherwise right, and if
                # no node of the right category covers the same words.
                allowed_ends = {node.end for node in allowed}
                wrong_category = [Violation(ChildAttribute(index, WRONG_CATEGORY), "")]
                extensions += [
                    (node, wrong_category)
                    for node in next_nodes
                    if node.end not in allowed_ends
                    and node not in self._used_nodes
                    and not find_violations((*tags, node.tag))
                ]

            for node, violations in extensions:
                miss = RuleMiss(0, rule, (*partial.nodes, node), (*partial.violations, *violations))
                if len(miss.violations) > (1 if miss.has_wrong_category else MAX_VIOLATIONS):
                    continue
                if index + 1 < len(rule.children):
                    pending.append((node.end, miss))
                elif (rule.rule, miss.nodes) not in self._applications and (
                    fragment_count := self._fragments_if_joined(miss.nodes)
                ):
                    yield miss._replace(fragment_count=fragment_count)

    def _is_fragment_boundary(self, position: int) -> bool:
        """Return whether a cover within one fragment of the smallest has a boundary here."""
        fragment_count = self._fragments_before[position] + self._fragments_after[position]
        return fragment_count <= self._min_fragments + 1

    def _fragments_if_joined(self, nodes: Sequence[ChartNode]) -> int | None:
        """Return the size of the smallest cover in which these nodes are one fragment.

        Return `None` if applying a rule to them would not help. A unary rule joins nothing. But if
        its node is an unused fragment of a smallest cover, it is credited with one join that its
        result might allow.
        """
        count = self._fragments_before[nodes[0].start] + 1 + self._fragments_after[nodes[-1].end]
        if len(nodes) > 1:
            return count if count <= self._min_fragments else None
        is_dead_end = count == self._min_fragments and nodes[0] not in self._used_nodes
        return max(count - 1, 1) if is_dead_end else None
