"""The debugger of inflectional rules, which explains and generates sentences.

It also tells which `<RULE>` elements a sentence uses, for coverage. A `SyntaxRule` is the rule that
the parser runs, and a `Rule` is its description for users: a title and a location.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from random import Random

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import Debugger, DebugReport, Rule
from grammar_ls.formalisms.rules.debugging.closure import LexiconClosure
from grammar_ls.formalisms.rules.debugging.constraints import RuleConstraints
from grammar_ls.formalisms.rules.debugging.explanation import SentenceExplainer, to_location
from grammar_ls.formalisms.rules.debugging.generation import (
    AnyPhrase,
    AnySentence,
    ClosureGenerator,
    Nonterminal,
)
from grammar_ls.formalisms.rules.debugging.prediction import predict_continuation
from grammar_ls.formalisms.rules.model.grammar import SyntaxRule
from grammar_ls.formalisms.rules.runtime.morphology.analyzer import MorphologicalAnalyzer
from grammar_ls.formalisms.rules.runtime.parsing.chart import (
    ChartParser,
    PrefixChart,
    analyze_words,
)
from grammar_ls.formalisms.rules.runtime.parsing.forest import ParseForest
from grammar_ls.formalisms.rules.runtime.parsing.nodes import ChartNode
from grammar_ls.hypergraph.lengths import Lengths
from grammar_ls.hypergraph.through import Goal
from grammar_ls.lazy import lazy
from grammar_ls.text.spans import Location, Span


class RulesDebugger(Debugger):
    """A debugger that runs the grammar's own morphological analyser and chart parser."""

    def __init__(
        self,
        analyzer: MorphologicalAnalyzer,
        parser: ChartParser,
        start_category: str | None,
        root_location: Location,
        new_deadline: Callable[[], Deadline],
    ) -> None:
        self._analyzer = analyzer
        self._parser = parser
        self._start_category = start_category
        self._root_location = root_location
        self._new_deadline = new_deadline
        self._constraints = {rule: RuleConstraints(rule) for rule in parser.rules}
        self._descriptions = {rule: self._describe(rule) for rule in parser.rules}
        self._yield_lengths: dict[Goal[Nonterminal], Lengths] = {}
        """The numbers of words that each nonterminal can yield, cached for all the generators."""

    def _describe(self, rule: SyntaxRule) -> Rule:
        """Return a rule's description, whose location is the name in its `<RULE>` start tag."""
        path, extent = to_location(rule.substitution.origin, self._root_location)
        name_span = Span(extent.start + len("<"), extent.start + len("<RULE"))
        return Rule(self._constraints[rule].structure.title, Location(path, name_span), extent)

    def _syntax_rule(self, description: Rule) -> SyntaxRule:
        return next(rule for rule, other in self._descriptions.items() if other == description)

    @property
    def rules(self) -> Sequence[Rule]:
        return list(self._descriptions.values())

    def rules_used(self, sentence: str) -> Collection[Rule]:
        def children(node: ChartNode) -> Iterator[ChartNode]:
            return (child for derivation in node.derivations for child in derivation.children)

        words = analyze_words(self._analyzer.tokenize(sentence), self._analyzer)
        roots = self._parser.parse(words, self._new_deadline()).roots(self._start_category)
        return {
            self._descriptions[derivation.rule]
            for node in reachable(roots, children)
            for derivation in node.derivations
        }

    def explain(self, sentence: str) -> DebugReport:
        words, deadline = self._analyzer.tokenize(sentence), self._new_deadline()
        chart = PrefixChart(self._parser, analyze_words(words, self._analyzer), deadline)
        explainer = SentenceExplainer(words, self._constraints, self._analyzer, self._root_location)
        if roots := chart.roots(self._start_category):
            best_parse = next(ParseForest(self._parser.rules, deadline).parses(roots))
            return DebugReport(accepted=True, reasons=explainer.explain_parse(best_parse))

        prefix_length, expected = predict_continuation(
            chart, self._constraints, self._start_category, self._analyzer.lexical_categories
        )
        return replace(
            explainer.explain_rejection(chart, self._start_category, deadline),
            stopped_at=words[prefix_length].span.start if prefix_length < len(words) else None,
            expected=expected,
        )

    def generate_sentences(
        self, deadline: Deadline, rng: Random | None = None, through: Rule | None = None
    ) -> Iterator[str]:
        required_rule = self._syntax_rule(through) if through else None
        start = Goal[Nonterminal](AnySentence(self._start_category), required_rule)
        generator = self._generator(start, deadline)
        yield from generator.at_random(rng) if rng else generator.shortest_first()

    def boundary_words(self, other: Debugger, deadline: Deadline) -> Iterator[str]:
        """Yield the forms of the entries that only this grammar's lexicon databases have."""
        if isinstance(other, RulesDebugger):
            own, others = (debugger._analyzer.read_database_entries() for debugger in (self, other))
            yield from sorted({entry.text for entry in own - others})

    def generate_phrases(self, rule: Rule, deadline: Deadline) -> Iterator[str]:
        start = Goal[Nonterminal](AnyPhrase(self._syntax_rule(rule)))
        yield from self._generator(start, deadline).shortest_first()

    def _generator(self, start: Goal[Nonterminal], deadline: Deadline) -> ClosureGenerator:
        closure = self._closure
        deadline.restart()  # The time that the closure took does not count against this request.
        return ClosureGenerator(closure, start, self._yield_lengths, deadline)

    @lazy
    def _closure(self) -> LexiconClosure:
        """Compute every constituent that the rules can build from the lexicon, on first use.

        The result serves all later requests. So its computation gets a new deadline with the full
        timeout, however short the deadline of the request that first needs it.
        """
        forms = self._analyzer.lexicon.sample()
        constraints = list(self._constraints.values())
        return LexiconClosure(self._parser, constraints, forms, self._new_deadline())
