"""The messages of `explain` for a grammar of inflectional rules.

For an accepted sentence they are the steps of its best tree. For a rejected sentence they name the
near misses, which are sequences of nodes (constituents in the chart) that a rule almost matches,
and the fragments, which are the fewest nodes that together cover the sentence.
"""

from collections.abc import Iterator, Mapping, Sequence

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import MAX_REASONS, DebugReport, Reason
from grammar_ls.core.tokenization import InputWord
from grammar_ls.formalisms.rules.debugging.constraints import (
    WRONG_ATTRIBUTES,
    WRONG_CATEGORY,
    RuleConstraints,
    Violation,
    format_pattern,
)
from grammar_ls.formalisms.rules.debugging.near_misses import NearMissFinder, RuleMiss
from grammar_ls.formalisms.rules.model.grammar import SourceSpan, SyntaxRule
from grammar_ls.formalisms.rules.runtime.morphology.analyzer import MorphologicalAnalyzer
from grammar_ls.formalisms.rules.runtime.morphology.readings import WordReading
from grammar_ls.formalisms.rules.runtime.parsing.chart import Chart
from grammar_ls.formalisms.rules.runtime.parsing.forest import NodeParse
from grammar_ls.formalisms.rules.runtime.parsing.nodes import ChartNode
from grammar_ls.text.messages import join_with_or
from grammar_ls.text.spans import Location

MISSES_BEFORE_ENTRIES = 3
"""How many near misses are listed before the lexical entries, which are seldom what is wrong."""


def to_location(origin: SourceSpan | None, default: Location) -> Location:
    """Return the location of a definition, or `default` if it does not come from an XML file."""
    return Location(origin.document.path, origin.span) if origin else default


class SentenceExplainer:
    """Describes the analysis of one sentence in terms of the grammar's rules and entries."""

    def __init__(
        self,
        words: Sequence[InputWord],
        constraints: Mapping[SyntaxRule, RuleConstraints],
        analyzer: MorphologicalAnalyzer,
        root_location: Location,
    ) -> None:
        self._words = words
        self._constraints = constraints
        self._analyzer = analyzer
        self._root_location = root_location

    def explain_parse(self, root: NodeParse) -> list[Reason]:
        """Return a step for each rule and each guessed word of a tree, from the words upwards."""
        top_down, pending = [], [root]
        while pending:
            parse = pending.pop()
            top_down.append(parse)
            pending += parse.children
        steps = []
        for node, _, rule, _ in reversed(top_down):
            if rule:
                steps.append(self._rule_reason(rule, f"makes {self._describe(node)}"))
            elif node.reading and node.reading.is_guessed:
                message = f"{self._describe(node)} is guessed from the {node.reading.source}"
                steps.append(self._reason(message, node.reading.origin))
        if not steps and root.node.reading:
            message = f"{self._describe(root.node)} is in the lexicon"
            steps.append(self._reason(message, root.node.reading.origin))
        return steps

    def explain_rejection(
        self, chart: Chart, start_category: str | None, deadline: Deadline
    ) -> DebugReport:
        """Report the unknown words, or else the near misses and then the fragments that remain."""
        unknown = [word for word in self._words if not self._analyzer.readings(word.lookup_forms)]
        if unknown:
            return DebugReport(False, list(map(self._unknown_word_reason, unknown)))

        finder = NearMissFinder(chart.nodes, len(self._words), deadline)
        reasons: dict[Location, Reason] = {}
        for reason in self._miss_reasons(finder.find(list(self._constraints.values()))):
            reasons.setdefault(reason.location, reason)
            if len(reasons) == MAX_REASONS:
                break

        fragments = [f"{node.tag.category} {self._quote(node)}" for node in finder.smallest_cover()]
        if not fragments:
            summary = "there are no words"
        elif len(fragments) == 1:
            summary = f"{fragments[0]} is not of the start category, {start_category}"
        else:
            summary = f"no rule joins {' and '.join(fragments)}"
        all_reasons = [*reasons.values(), Reason(summary, self._root_location)]
        return DebugReport(False, all_reasons, truncated=finder.is_truncated)

    def _unknown_word_reason(self, word: InputWord) -> Reason:
        message, forbidden = self._analyzer.explain_unknown_word(word.text)
        return self._reason(message, forbidden.pattern.origin if forbidden else None)

    def _miss_reasons(self, misses: Sequence[RuleMiss]) -> Iterator[Reason]:
        """Yield a reason for each near miss, and for where the values in its first violation arose.

        A value that a rule set is reported right after its near miss. A value from a lexical entry
        is reported only for the best near miss, and only after `MISSES_BEFORE_ENTRIES` near misses.
        """
        entry_reasons: list[Reason] = []
        for rank, miss in enumerate(misses, 1):
            yield self._rule_reason(miss.constraints.rule, self._describe_miss(miss))
            for violation in miss.violations[:1]:
                for index, name in filter(None, (violation.attribute, violation.agrees_with)):
                    source = self._trace_value(miss.nodes[index], name)
                    if source.derivations:
                        rule = source.derivations[0].rule
                        yield self._rule_reason(rule, f"makes {self._describe(source)}")
                    elif source.reading and rank == 1:
                        entry_reasons.append(self._entry_reason(source, source.reading, name))
            if rank == min(MISSES_BEFORE_ENTRIES, len(misses)):
                yield from entry_reasons

    def _describe_miss(self, miss: RuleMiss) -> str:
        if not miss.violations:
            return f"it does not match {' '.join(map(self._describe, miss.nodes))}"
        return "; ".join(self._describe_violation(miss, violation) for violation in miss.violations)

    def _describe_violation(self, miss: RuleMiss, violation: Violation) -> str:
        (index, name), expected, agrees_with = violation
        node = miss.nodes[index]
        if name == WRONG_CATEGORY:
            categories = [category.text for category in miss.constraints.children[index].categories]
            return f"{self._quote(node)} is {node.tag.category}, and not {join_with_or(categories)}"
        if name == WRONG_ATTRIBUTES:
            names = " ".join(dict(node.tag.attributes))
            return f"{self._quote(node)} has the attributes '{names}', and not '{expected}'"
        actual = f"{name} is {self._describe_value(node, name)}"
        if agrees_with is None:
            return f"{actual}, and must be {format_pattern(expected)}"
        other_name = "" if agrees_with.name == name else f"{agrees_with.name} is "
        other_value = self._describe_value(miss.nodes[agrees_with.child_index], agrees_with.name)
        return f"{actual}, but {other_name}{other_value}"

    def _trace_value(self, node: ChartNode, name: str) -> ChartNode:
        """Return the node that introduced an attribute's value, by following first derivations."""
        value = dict(node.tag.attributes).get(name)

        def copied_from(parent: ChartNode) -> list[ChartNode]:
            if value is None or not parent.derivations:
                return []
            rule, children = parent.derivations[0]
            if self._constraints[rule].assigns_constant(name):
                return []
            return [child for child in children if (name, value) in child.tag.attributes][:1]

        # Unary rules can form a cycle, at which `reachable` stops.
        return reachable([node], copied_from)[-1]

    def _entry_reason(self, node: ChartNode, reading: WordReading, attribute: str) -> Reason:
        if reading.is_guessed:
            remark = f"is not in the lexicon, but guessed from the {reading.source}"
        else:
            remark = "comes from here"
        origin = self._analyzer.attribute_origin(node.word, reading, attribute)
        return self._reason(f"{self._describe(node)} {remark}", origin)

    def _rule_reason(self, rule: SyntaxRule, message: str) -> Reason:
        title = self._constraints[rule].structure.title
        return self._reason(f"{title}: {message}", rule.substitution.origin)

    def _reason(self, message: str, origin: SourceSpan | None) -> Reason:
        return Reason(message, to_location(origin, self._root_location))

    def _quote(self, node: ChartNode) -> str:
        """Return the words that a node covers, in quotes."""
        return f"'{' '.join(word.text for word in self._words[node.start : node.end])}'"

    def _describe_value(self, node: ChartNode, name: str) -> str:
        """Return a text such as `4 on 'malú'`."""
        value = dict(node.tag.attributes).get(name) or "empty"
        return f"{value} on {self._quote(node)}"

    def _describe(self, node: ChartNode) -> str:
        """Return a text such as `ADJ[case=4,gender=f] 'malú'`."""
        features = f"[{node.features}]" if node.features else ""
        return f"{node.tag.category}{features} {self._quote(node)}"
