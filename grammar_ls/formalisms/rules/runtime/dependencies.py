"""What the parse of one sentence depends on, in a grammar of inflectional rules.

The parser starts from the readings (morphological analyses) of the words, and applies rules to
adjacent nodes, or constituents, until none gives a new one. An edited grammar therefore builds the
same chart if the readings are the same, if every rule that matched is still there, and if no new
rule matches any of the chart's nodes.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from grammar_ls.formalisms.rules.model.grammar import SyntaxRule
from grammar_ls.formalisms.rules.model.tags import CategoryDeclarations, Tag
from grammar_ls.formalisms.rules.runtime.parsing.chart import (
    AnalyzedWord,
    Chart,
    ChartParser,
    match_rule,
)


class RuleContent(NamedTuple):
    """A rule without its position: its certainty factor, and its Perl substitution."""

    cf: float
    source: str


class WordContent(NamedTuple):
    """A word of a sentence, with the tag and the probability of each of its readings."""

    text: str
    readings: Sequence[tuple[Tag, float]]


class ParseDependencies(NamedTuple):
    """All that a sentence's parse took from its grammar."""

    sentence: str
    words: Sequence[WordContent]
    declarations: CategoryDeclarations
    tried_rules: Collection[RuleContent]
    """All the rules of the grammar."""
    matched_rules: Sequence[RuleContent]
    """The rules that matched in full, in the grammar's order, which breaks ties between trees."""
    nodes: Sequence[tuple[int, int, str]]
    """The start, the end and the XML of each node in the chart."""
    match_count: int
    """The number of full and partial matches, which the option `max-states` limits."""


class DependencyTracker:
    """Records the dependencies of one grammar's parses, and checks those of earlier grammars."""

    def __init__(self, parser: ChartParser) -> None:
        self._parser = parser
        self._contents = {
            rule: RuleContent(rule.cf, rule.substitution.operator.source) for rule in parser.rules
        }
        self._all_contents = frozenset(self._contents.values())

    def record(
        self, sentence: str, words: Sequence[AnalyzedWord], chart: Chart
    ) -> ParseDependencies:
        """Return the dependencies of a sentence's chart."""
        return ParseDependencies(
            sentence,
            _word_contents(words),
            self._parser.declarations,
            self._all_contents,
            [content for rule, content in self._contents.items() if rule in chart.matched_rules],
            [(node.start, node.end, node.xml) for node in chart.nodes],
            chart.match_count,
        )

    def holds(self, dependencies: ParseDependencies, words: Sequence[AnalyzedWord]) -> bool:
        """Return whether this grammar builds the same chart, given how it analyses the words."""
        if dependencies.words != _word_contents(words):
            return False
        if dependencies.declarations != self._parser.declarations:
            return False
        matched = set(dependencies.matched_rules)
        still_there = [content for content in self._contents.values() if content in matched]
        if still_there != dependencies.matched_rules:
            return False
        new_rules = [
            rule
            for rule, content in self._contents.items()
            if content not in dependencies.tried_rules
        ]
        return not self._may_match(new_rules, dependencies)

    def _may_match(self, rules: Sequence[SyntaxRule], dependencies: ParseDependencies) -> bool:
        """Return whether a rule matches adjacent nodes of a chart, or has too many partial matches.

        Either would change the outcome of the parse.
        """
        nodes_starting_at = defaultdict(list)
        for start, end, xml in dependencies.nodes if rules else ():
            nodes_starting_at[start].append((end, xml))
        prefixes = [(rule, start, "") for rule in rules for start in nodes_starting_at]
        match_count = dependencies.match_count
        while prefixes:
            rule, position, prefix = prefixes.pop()
            for end, xml in nodes_starting_at.get(position, ()):
                if match := match_rule(rule, prefix + xml):
                    match_count += 1
                    if match.output is not None or match_count > self._parser.max_states:
                        return True
                    prefixes.append((rule, end, prefix + xml))
        return False


def _word_contents(words: Sequence[AnalyzedWord]) -> list[WordContent]:
    return [
        WordContent(word.text, [(reading.tag, reading.probability) for reading in word.readings])
        for word in words
    ]
