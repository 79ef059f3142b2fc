"""An agenda-driven, bottom-up chart parser (Kay 1980) for rules that are regular expressions.

A node is a constituent, or passive edge. Each rule is a Perl substitution that matches the XML of
adjacent nodes, such as `<NOUN case="4">cestu</NOUN>`, and outputs the XML of a new node. The chart,
which Trabalka and Bieliková call the graph, starts with a node for each reading (morphological
analysis) of each word, and grows until no rule gives a new node. Rules with a higher certainty
factor (`cf`) are applied first, and equal nodes over the same words are packed into one.

A rule has no list of symbols in which to move a dot. Its active edge is instead a sequence of
adjacent nodes whose concatenated XML matches the rule's pattern partially, which means that some
longer text could match it. An edge is extended only while that holds, so the parser visits only the
sequences that might match, and not all that exist.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from heapq import heappop, heappush
from html import escape
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.tokenization import InputWord
from grammar_ls.errors import InvalidGrammarError, LimitError
from grammar_ls.formalisms.rules.model.grammar import SyntaxRule
from grammar_ls.formalisms.rules.model.tags import (
    MAX_ALTERNATIVES,
    CategoryDeclarations,
    Tag,
    conform_to_declaration,
)
from grammar_ls.formalisms.rules.perl.operators import MatchTimeoutError, PerlOperator
from grammar_ls.formalisms.rules.runtime.morphology.analyzer import MorphologicalAnalyzer
from grammar_ls.formalisms.rules.runtime.morphology.readings import WordReading
from grammar_ls.formalisms.rules.runtime.parsing.nodes import (
    MAX_CACHED_NODES,
    ChartNode,
    RuleApplication,
    format_node,
    parse_node,
)

UnaryChain = frozenset[SyntaxRule]
"""The unary rules that were applied one on top of another, over the same words.

No rule may occur twice in a chain. Otherwise a rule that matches its own result would never stop.
"""

EMPTY_CHAIN: UnaryChain = frozenset()


class AnalyzedWord(NamedTuple):
    """A word of the parser's input, with its readings.

    Several words may have the same position. The input is then a lattice, and one parse tries them
    all.
    """

    position: int
    text: str
    readings: Sequence[WordReading]


def analyze_words(
    words: Sequence[InputWord], analyzer: MorphologicalAnalyzer
) -> list[AnalyzedWord]:
    """Return the parser's input for the words of a sentence."""
    return [
        AnalyzedWord(position, word.text, analyzer.readings(word.lookup_forms))
        for position, word in enumerate(words)
    ]


class ChartParser:
    """The syntactic rules of a grammar, indexed for parsing any number of sentences."""

    def __init__(
        self, rules: Sequence[SyntaxRule], declarations: CategoryDeclarations, max_states: int
    ) -> None:
        self.rules = rules
        self.declarations = declarations
        self.max_states = max_states
        """The maximum number of full and partial matches of rules in one sentence."""
        self._rules_by_left_corner: dict[str, list[SyntaxRule]] = {}
        self._alternatives: dict[Tag, list[Tag]] = {}

    def parse(self, words: Sequence[AnalyzedWord], deadline: Deadline) -> "Chart":
        """Return the complete chart of a sentence.

        Raises `LimitError` if the time runs out, or if there are more than `max_states` matches.
        """
        return Chart(self, words, deadline)

    def alternatives(self, tag: Tag) -> list[Tag]:
        """Return the tags with single values and the declared attributes that a tag stands for."""
        if tag not in self._alternatives:
            declared = conform_to_declaration(tag, self.declarations)
            self._alternatives[tag] = list(declared.alternatives())
        return self._alternatives[tag]

    def rules_starting_with(self, category: str) -> list[SyntaxRule]:
        """Return the rules whose left side can start with a node of this category."""
        if category not in self._rules_by_left_corner:
            self._rules_by_left_corner[category] = [
                rule for rule in self.rules if match_rule(rule, f"<{category}")
            ]
        return self._rules_by_left_corner[category]


class ActiveEdge(NamedTuple):
    """A sequence of adjacent nodes that a rule may match once more nodes have been added."""

    rule: SyntaxRule
    nodes: tuple[ChartNode, ...]
    xml: str
    """The concatenated XML of the nodes."""
    next_categories: dict[str, bool]
    """A cache of the answers of `accepts`."""

    def accepts(self, category: str) -> bool:
        """Return whether a node of this category may come next."""
        if category not in self.next_categories:
            match = match_rule(self.rule, f"{self.xml}<{category}")
            self.next_categories[category] = match is not None
        return self.next_categories[category]

    def accepts_any_node(self) -> bool:
        """Return whether the rule's pattern allows some further node to come next."""
        return self.accepts("")


_AgendaItem = tuple[float, int, RuleApplication, str]
"""A rule's negated `cf`, a serial number to break ties, the match, and the XML that it produces."""


class Chart:
    """All the nodes that the rules derive from one sentence. The constructor does the parsing."""

    def __init__(
        self, parser: ChartParser, words: Sequence[AnalyzedWord], deadline: Deadline
    ) -> None:
        self._length = max((word.position + 1 for word in words), default=0)
        self._parser = parser
        self._deadline = deadline
        self._nodes: dict[tuple[int, int, str], ChartNode] = {}
        """The nodes by their start, their end and their XML."""
        self._nodes_starting_at: dict[int, dict[str, list[ChartNode]]] = defaultdict(dict)
        """The nodes by their start and then by their category."""
        self._edges_ending_at: dict[int, list[ActiveEdge]] = defaultdict(list)
        self._agenda: list[_AgendaItem] = []
        self.match_count = 0
        """The number of full and partial matches of rules."""
        self.matched_rules: set[SyntaxRule] = set()
        """The rules that have matched some nodes in full."""
        self._parsed_outputs: dict[str, list[tuple[Tag, str]]] = {}
        self._chains: dict[ChartNode, list[UnaryChain]] = {}
        """The chains of unary rules through which each node has been derived."""
        self._unary_matches: dict[ChartNode, list[tuple[SyntaxRule, str]]] = defaultdict(list)
        """The rules that match each node on its own, with the XML that they produce."""

        for position, text, readings in words:
            for reading in readings:
                tag = conform_to_declaration(reading.tag, parser.declarations)
                xml = format_node(tag, escape(text, quote=False))
                node = self._add_node(position, self._word_end(position), tag, xml)
                # Readings come best first, and the best one that gives this node is kept.
                node.word, node.reading = text, node.reading or reading
                self._add_chain(node, EMPTY_CHAIN)
        while self._agenda:
            _, _, application, output = heappop(self._agenda)
            self._apply(application, output)

    @property
    def nodes(self) -> list[ChartNode]:
        return list(self._nodes.values())

    def roots(self, category: str | None) -> list[ChartNode]:
        """Return the nodes of `category` (any, if `None`) that span the whole sentence."""
        return [
            node
            for node_category, nodes in self._nodes_starting_at[0].items()
            if category in (None, node_category)
            for node in nodes
            if node.end == self._length
        ]

    def _add_node(self, start: int, end: int, tag: Tag, xml: str) -> ChartNode:
        """Return the chart's node with this span and XML, and create it if there is none.

        A new node extends the active edges that end where it starts, and starts an edge for each
        rule that can begin with it. A node that is derived again is not combined again.
        """
        if existing := self._nodes.get((start, end, xml)):
            return existing
        node = self._nodes[start, end, xml] = ChartNode(start, end, tag, xml)
        self._nodes_starting_at[start].setdefault(tag.category, []).append(node)
        pending = [
            (edge, node) for edge in self._edges_ending_at[start] if edge.accepts(tag.category)
        ]
        pending += [
            (ActiveEdge(rule, (), "", {}), node)
            for rule in self._parser.rules_starting_with(tag.category)
        ]
        while pending:
            if edge := self._extend(*pending.pop()):
                position = edge.nodes[-1].end
                self._edges_ending_at[position].append(edge)
                for category, next_nodes in self._nodes_starting_at[position].items():
                    if edge.accepts(category):
                        pending += [(edge, next_node) for next_node in next_nodes]
        return node

    def _extend(self, edge: ActiveEdge, node: ChartNode) -> ActiveEdge | None:
        """Extend an edge over a node, and return the longer edge if it is still active.

        If the rule matches in full, its application goes on the agenda. The edge can stay active
        even then, since a pattern may match a varying number of nodes.
        """
        rule, xml = edge.rule, edge.xml + node.xml
        match = match_rule(rule, xml)
        if match is None:
            return None
        nodes = (*edge.nodes, node)
        serial = self._count_state(rule)
        if match.output is not None:
            self.matched_rules.add(rule)
            heappush(self._agenda, (-rule.cf, serial, RuleApplication(rule, nodes), match.output))
        longer = ActiveEdge(rule, nodes, xml, {})
        if self._may_grow(longer) and (match.output is None or longer.accepts_any_node()):
            return longer
        return None

    def _count_state(self, rule: SyntaxRule) -> int:
        """Count a match of a rule against the limits, and return its serial number."""
        serial = self.match_count
        self.match_count += 1
        if self._deadline.remaining == 0:
            raise self._deadline.timeout_error(
                f"the rule at {rule.substitution.origin} may match too much"
            )
        if serial > self._parser.max_states:
            raise LimitError(
                f"{rule.substitution.origin}: the rules match more than "
                f"{self._parser.max_states:,} sequences of nodes in one sentence; "
                "make this rule stricter, or else raise --max-states"
            )
        return serial

    def _apply(self, application: RuleApplication, output: str) -> None:
        """Add the nodes that a rule's output stands for, with a backpointer to its children."""
        rule, children = application
        chains = [EMPTY_CHAIN]
        if len(children) == 1:
            child = children[0]
            chains = [chain | {rule} for chain in self._chains[child] if rule not in chain]
            # The child may be derived again later, through a chain that allows this rule. So
            # record the match, for `_add_chain` to retry.
            if (rule, output) not in self._unary_matches[child]:
                self._unary_matches[child].append((rule, output))
        if not chains:
            return
        for tag, xml in self._parse_output(rule, output):
            node = self._add_node(children[0].start, children[-1].end, tag, xml)
            # Only a unary rule can come off the agenda twice for the same children, so only
            # then is the list searched for a duplicate.
            if len(children) > 1 or application not in node.derivations:
                node.derivations.append(application)
            for chain in chains:
                self._add_chain(node, chain)

    def _add_chain(self, node: ChartNode, chain: UnaryChain) -> None:
        """Record a chain that derives a node, and retry the unary rules that match the node.

        A superset of a recorded chain is ignored, since it allows no rule that the other forbids.
        """
        chains = self._chains.setdefault(node, [])
        if any(known_chain <= chain for known_chain in chains):
            return
        chains.append(chain)
        for rule, output in self._unary_matches.get(node, ()):
            serial = self._count_state(rule)
            heappush(self._agenda, (-rule.cf, serial, RuleApplication(rule, (node,)), output))

    def _parse_output(self, rule: SyntaxRule, output: str) -> list[tuple[Tag, str]]:
        """Return the tag and the normalised XML of a node for each alternative in an output.

        There are several if a value is a disjunction, such as `case="1|4"`.
        """
        if output not in self._parsed_outputs:
            parsed = parse_node(output)
            if parsed is None or parsed[0].alternative_count > MAX_ALTERNATIVES:
                raise InvalidGrammarError(
                    f"{rule.substitution.origin}: the right side of this rule must make one node, "
                    f"but it made '{output.strip()}'"
                )
            output_tag, text = parsed
            tags = self._parser.alternatives(output_tag)
            self._parsed_outputs[output] = [
                (tag, format_node(tag, self._phrase_text(text))) for tag in tags
            ]
        return self._parsed_outputs[output]

    # Hooks for subclasses

    def _word_end(self, position: int) -> int:
        """Return the end of the node for a word that starts at a position."""
        return position + 1

    def _may_grow(self, edge: ActiveEdge) -> bool:
        """Return whether to keep an edge, so that further nodes can be added to it."""
        return edge.nodes[-1].end < self._length

    def _phrase_text(self, text: str) -> str:
        """Return the text to store in a node for which a rule has produced `text`."""
        return text


class PrefixChart(Chart):
    """A chart that also keeps the active edges which reach the end of the sentence.

    They tell the debugger how an incomplete sentence could continue.
    """

    @property
    def active_edges(self) -> list[ActiveEdge]:
        return [edge for edges in self._edges_ending_at.values() for edge in edges]

    def _may_grow(self, edge: ActiveEdge) -> bool:
        return True


class RuleMatch(NamedTuple):
    """A full or partial match of a rule on the XML of adjacent nodes."""

    output: str | None
    """The XML that the rule produces, or `None` if it could only match with further text."""


def match_rule(rule: SyntaxRule, xml: str) -> RuleMatch | None:
    """Match a rule on the whole of some XML, in full or in part. Raises `LimitError` if slow."""
    try:
        return _match_operator(rule.substitution.operator, xml)
    except MatchTimeoutError:
        raise rule.substitution.timeout_error(xml) from None


# A rule's operator is the same object until that rule is edited, so its matches survive the edits
# of the other rules.
@lru_cache(MAX_CACHED_NODES)
def _match_operator(operator: PerlOperator, xml: str) -> RuleMatch | None:
    match = operator.match_partially(xml)
    if match is None:
        return None
    return RuleMatch(None if match.partial else operator.replacement.expand(match))
