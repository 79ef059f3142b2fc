"""Writes and ranks the reasons that `explain` gives for a sentence under an SCSL grammar.

For an accepted sentence the reasons are the steps of a derivation. For a rejected one they are its
unknown words, or the *violations* that `relaxation` found and the origins of the offending values.

A chart (SCSL's word for a rule) matches its *forest*, a sequence of patterns and quoted words, and
builds its *tree part*. Variables called *designators* name the nodes of both. A violation is a
failure of a chart's *condition* (a test on one matched node), of one of its other constraints, or
of a *context* (a pattern for what surrounds its words).
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grammar_ls.core.debugging import MAX_REASONS, Reason
from grammar_ls.core.tokenization import InputWord
from grammar_ls.formalisms.scsl.debugging.backbone_prediction import ViablePrefix
from grammar_ls.formalisms.scsl.debugging.relaxation import Violation
from grammar_ls.formalisms.scsl.debugging.repairs import Repair
from grammar_ls.formalisms.scsl.formats.nodes import Part, TypeKind
from grammar_ls.formalisms.scsl.formats.tokens import quote
from grammar_ls.formalisms.scsl.model import formulas, values
from grammar_ls.formalisms.scsl.model.charts import Chart, Conjunct
from grammar_ls.formalisms.scsl.model.declarations import Attribute
from grammar_ls.formalisms.scsl.model.formulas import AttributeRef, Comparison
from grammar_ls.formalisms.scsl.model.values import Value
from grammar_ls.formalisms.scsl.runtime.derivations import TreeDerivation
from grammar_ls.formalisms.scsl.runtime.grammar_index import GrammarIndex
from grammar_ls.formalisms.scsl.runtime.notation import to_bracket_tree
from grammar_ls.formalisms.scsl.runtime.packed_forest import Backpointer, Constituent
from grammar_ls.formalisms.scsl.runtime.prepared_chart import ForestPosition
from grammar_ls.text.messages import did_you_mean
from grammar_ls.text.spans import EMPTY_SPAN, Location, Span


class _Observation(NamedTuple):
    """An attribute that a violated constraint read from the root of a constituent."""

    reference: AttributeRef
    constituent: Constituent

    @property
    def value(self) -> Value:
        return values.read(self.constituent.tree.node, self.reference.attribute.branch)

    def format_value(self) -> str:
        attribute = self.reference.attribute
        if not self.value:
            return "unset"
        text = attribute.format_value(self.value)
        return f"{{{text}}}" if attribute.kind is TypeKind.SET else text


class ScslExplainer:
    """The writer of the reasons for one sentence, each with its location in the grammar."""

    def __init__(self, index: GrammarIndex, words: Sequence[InputWord]) -> None:
        self._index = index
        self._specification = index.specification
        self._words = words

    def explain_derivation(self, derivation: TreeDerivation) -> Iterator[Reason]:
        """Yield a reason for each chart that a derivation applies, from the bottom up."""
        for tree, constituent, _ in derivation.postorder():
            if chart := constituent.chart:
                brackets = to_bracket_tree(tree, self._specification.declarations).penn
                message = f"{chart.name}: {self._quote_words(constituent)} is {brackets}"
                yield Reason(message, self._location(chart, chart.name_span))

    def explain_unknown_word(self, word: InputWord) -> Reason:
        """Return the reason for a word that the grammar lacks, located at the first lexicon."""
        location = Location(self._specification.sources[-1].path, EMPTY_SPAN)
        for located in self._specification.sections():
            if located.section.is_lexicon:
                location = located.location(Span(0, len(located.section.keyword)))
                break
        hint = did_you_mean(word.text, sorted(self._index.vocabulary))
        return Reason(f"no entry and no chart has the word '{word.text}'{hint}", location)

    def explain_violations(self, violations: Sequence[Violation]) -> list[Reason]:
        """Return a reason for the most plausible violation of each chart, the best first.

        The first reason is followed by up to two more, which point to the entries or charts from
        which the offending values came.
        """
        best_by_chart: dict[Chart, Violation] = {}
        for violation in sorted(violations, key=_plausibility, reverse=True):
            best_by_chart.setdefault(violation.chart, violation)
        reasons = []
        for violation in list(best_by_chart.values())[:MAX_REASONS]:
            reasons.append(self._explain_violation(violation))
            if len(reasons) == 1:
                # Unset values come first: a forgotten value is likelier than a wrong one.
                observations = sorted(_observations(violation), key=lambda seen: bool(seen.value))
                reasons += (
                    self._explain_origin(_trace_to_origin(seen)) for seen in observations[:2]
                )
        return list(dict.fromkeys(reasons))[:MAX_REASONS]

    def explain_repair(self, repair: Repair) -> Reason:
        """Return the reason that names a change of one word with which the sentence is accepted."""
        start, end, replacement, chart = repair
        if not replacement:
            change = f"without {self._quote_span(start, end)}"
        elif start < end:
            change = f"with '{replacement}' in place of {self._quote_span(start, end)}"
        elif start:
            change = f"with '{replacement}' after {self._quote_span(start - 1, start)}"
        else:
            change = f"with '{replacement}' at its start"
        message = f"{chart.name}: the sentence would be accepted {change}"
        return Reason(message, self._location(chart, chart.name_span))

    def explain_missing_element(self, position: ForestPosition) -> Reason:
        """Return the reason for a required element of a chart that matches nowhere."""
        chart, needed = position.chart, _describe_element(position)
        message = f"{chart.name}: it needs {needed}, which no part of the sentence matches"
        return Reason(message, self._location(chart, position.element.span))

    def explain_dead_end(self, prefix: ViablePrefix, start_chart: str | None) -> list[Reason]:
        """Return reasons that say what the charts wait for at the end of a viable prefix.

        The charts that have matched the most words come first, and then those that lack the least.
        """

        def rank(position: ForestPosition) -> tuple[int, bool, bool]:
            return (
                prefix.waiting[position],
                not position.can_end,
                position.chart.name != start_chart,
            )

        following = self._words[prefix.length : prefix.length + 1]
        obstacle = f"finds '{following[0].text}'" if following else "the sentence ends"
        reasons = []
        for position in sorted(prefix.waiting, key=rank)[:MAX_REASONS]:
            chart, element, start = position.chart, position.element, prefix.waiting[position]
            after = f"after {self._quote_span(start, prefix.length)} " * (start < prefix.length)
            message = f"{chart.name}: {after}it needs {_describe_element(position)}, but {obstacle}"
            reasons.append(Reason(message, self._location(chart, element.span)))
        if not reasons and following and (last := prefix.completed):
            message = f"{last.name}: it ends before '{following[0].text}', and no chart can go on"
            reasons.append(Reason(message, self._location(last, last.name_span)))
        return reasons

    def _explain_violation(self, violation: Violation) -> Reason:
        chart = violation.chart
        observed = (" and " if violation.is_condition else ", but ").join(
            f"{seen.reference.attribute.name}({seen.reference.designator}) is "
            f"{seen.format_value()} on {self._quote_words(seen.constituent)}"
            for seen in _observations(violation)
        )
        requirement = chart.quote(violation.span)
        if _violated_conjunct(violation) is None:
            requirement = f"the context {requirement}"
        message = f"{observed}, so {requirement} fails" if observed else f"{requirement} fails"
        return Reason(f"{chart.name}: {message}", self._location(chart, violation.span))

    def _explain_origin(self, origin: _Observation) -> Reason:
        """Return a reason that points to the entry or the constraint which gave a value."""
        attribute, constituent = origin.reference.attribute, origin.constituent
        phrase = f"{self._quote_words(constituent)} with {attribute.name} {origin.format_value()}"
        chart = constituent.chart
        if chart is None:
            entries = self._index.entries_ending_in(self._words[constituent.end - 1])
            entry = next(entry for entry in entries if entry.node == constituent.tree.node)
            return Reason(f"the lexicon has {phrase}", self._specification.entries[entry])
        assignment_spans = (
            conjunct.span
            for conjunct in chart.constraints
            for target in formulas.assignment_targets(conjunct.formula)
            if (target.part, target.designator) == (Part.TREE, chart.tree.designator)
            if not target.attribute.fields.isdisjoint(attribute.fields)
        )
        location = self._location(chart, next(assignment_spans, chart.name_span))
        return Reason(f"{chart.name}: it builds {phrase}", location)

    def _quote_words(self, constituent: Constituent) -> str:
        return self._quote_span(constituent.start, constituent.end)

    def _quote_span(self, start: int, end: int) -> str:
        return f"'{' '.join(word.text for word in self._words[start:end])}'"

    def _location(self, chart: Chart, span: Span) -> Location:
        return self._specification.charts[chart].location(span)


def _describe_element(position: ForestPosition) -> str:
    """Return an element of a forest as a message shows it: a word, or a pattern with its tests."""
    chart, element = position.chart, position.element
    if isinstance(element.body, str):
        return quote(element.body)
    conditions = " & ".join(chart.quote(test.span) for test in element.body.conditions)
    return chart.quote(element.span) + (f" with {conditions}" if conditions else "")


def _violated_conjunct(violation: Violation) -> Conjunct | None:
    """Return the constraint that was violated, or `None` if it was a context."""
    conjuncts = violation.chart.conjuncts
    return next((conjunct for conjunct in conjuncts if conjunct.span == violation.span), None)


def _observations(violation: Violation) -> list[_Observation]:
    """Return the attributes of matched constituents that a violated constraint depends on."""
    conjunct = _violated_conjunct(violation)
    if conjunct is None:
        return []
    references = list(conjunct.references)
    if all(reference.part is Part.TREE for reference in references):
        # The constraint is about the tree part alone, so show where its values come from.
        for other in violation.chart.constraints:
            if not set(conjunct.references).isdisjoint(other.references):
                references += other.references
    distinct = {
        (reference.attribute, constituent): _Observation(reference, constituent)
        for reference in references
        for constituent in _bound_to(reference.designator, violation.backpointers)
    }
    return list(distinct.values())


def _bound_to(designator: str, path: Sequence[Backpointer]) -> Iterator[Constituent]:
    """Yield the constituents of a match whose root a designator stands for."""
    for _, element, constituent, _ in path:
        if constituent and element.patterns[0].designator == designator:
            yield constituent


def _trace_to_origin(observation: _Observation) -> _Observation:
    """Follow a value down through the charts that only passed it up, to where it was first set."""
    reference, constituent = observation
    while constituent.chart and (source := _inherited_from(constituent.chart, reference.attribute)):
        first_edge, _ = constituent.origins[0]
        child = next(_bound_to(source.designator, first_edge.first_path()), None)
        if child is None:
            break
        reference, constituent = source, child
    return _Observation(reference, constituent)


def _inherited_from(chart: Chart, attribute: Attribute) -> AttributeRef | None:
    """Return the attribute in a chart's forest from which its root takes an attribute unchanged."""
    root = chart.tree.designator
    if attribute.fields.isdisjoint(chart.written_fields.get(root, ())):
        counterpart = chart.counterparts.get(root)
        return AttributeRef(Part.FOREST, counterpart, attribute) if counterpart else None
    on_root = AttributeRef(Part.TREE, root, attribute)
    for conjunct in chart.constraints:
        formula = conjunct.formula
        if isinstance(formula, Comparison) and formula.operator == "=":
            for one, other in ((formula.left, formula.right), (formula.right, formula.left)):
                if one == on_root and isinstance(other, AttributeRef) and other.part is Part.FOREST:
                    return other
    return None


def _plausibility(violation: Violation) -> tuple[bool, int, bool, bool, int]:
    """Return a sort key that ranks a violation by how likely its chart was meant to apply.

    The more of a chart was satisfied, the likelier that is, and the greater the key. Above all, a
    violated constraint outranks a violated condition, because all the chart's patterns matched.
    """
    chart, _, backpointers, is_condition = violation
    other_conditions = (
        len(backpointers[0].element.patterns[0].conditions) - 1 if is_condition else 0
    )
    quoted_words = sum(not element.patterns for element in chart.forest)
    concerns_phrase = any(step.constituent and step.constituent.chart for step in backpointers)
    has_set_value = any(seen.value for seen in _observations(violation))
    return (
        not is_condition,
        other_conditions + quoted_words,
        concerns_phrase,
        has_set_value,
        len(chart.conjuncts),
    )
