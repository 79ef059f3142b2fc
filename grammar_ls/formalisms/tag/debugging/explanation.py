"""Explains why a tree-adjoining grammar rejects a sentence.

The sentence is parsed again, tolerating a failure of unification (a violation). If that explains
nothing, wrong categories and words that clash with their own trees are tolerated too, and at last
several violations. The reasons for the rejection are the feature clashes in the derivations that
are found. If there are none, the trees do not fit together whatever their features. The reasons
then name the nodes that could not be recognised, and the word at which a left-to-right parse stops.
The report also names any word whose entry seems to lack a tree: the sentence would parse if the
word anchored a tree of a similar word.

A `Reason` is a message with a location in the grammar. An instance is an elementary tree or
multi-component set combined with its word, and a component is one tree of an instance.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import MAX_REASONS, DebugReport, Reason
from grammar_ls.core.tokenization import InputWord
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.tag.debugging.clashes import Clash
from grammar_ls.formalisms.tag.debugging.constraint_relaxation import (
    AnyCategoryChart,
    ClashTolerantRules,
    ClashTolerantSelector,
)
from grammar_ls.formalisms.tag.debugging.context_free_approximation import (
    ContextFreeApproximation,
    Terminal,
    ViablePrefix,
)
from grammar_ls.formalisms.tag.debugging.messages import (
    describe_clash,
    format_instance,
    format_label,
)
from grammar_ls.formalisms.tag.debugging.near_misses import (
    NearMiss,
    clash_position,
    constraint_position,
    find_near_misses,
    rank_near_miss,
)
from grammar_ls.formalisms.tag.debugging.relaxed_selection import ExtraTreeRules, ExtraTreeSelector
from grammar_ls.formalisms.tag.model.trees import AdjunctionConstraint
from grammar_ls.formalisms.tag.runtime.chart import MAX_BACKPOINTERS, Chart
from grammar_ls.formalisms.tag.runtime.deduction import MAX_CACHED_RESULTS
from grammar_ls.formalisms.tag.runtime.dots import DotPosition
from grammar_ls.formalisms.tag.runtime.forest import Forest
from grammar_ls.formalisms.tag.runtime.instances import SetInstance, TreeInstance
from grammar_ls.formalisms.tag.runtime.parser import ParsedSentence, TagParser
from grammar_ls.formalisms.tag.runtime.span_bounds import Scanner
from grammar_ls.lazy import lazy
from grammar_ls.text.spans import Location

MAX_CONFLICTS = 3
"""How many values may conflict in the one failure that the first relaxed parse tolerates.

One wrong word form can conflict in several, such as both number and person.
"""

MAX_VIOLATIONS = 3
"""How many failures of unification are tolerated when tolerating one is not enough."""

MAX_DERIVATIONS = 16
"""How many derivations with an extra tree are examined."""

MAX_CHEAP_EXTRA_TREES = 100
"""With more extra trees than this, they are tried only if no clash explains the sentence."""

# The effort that the relaxed charts of a sentence may take together: this much for each backpointer
# of its normal chart, but never less than the minimum, which is about a second.
_EFFORT_PER_BACKPOINTER = 15
_MIN_EFFORT = 150_000

_CHART_SHARE = 0.7
"""The share of the remaining time that filling one relaxed chart may take."""

_Reached = set[tuple[TreeInstance, DotPosition]]
"""The dot positions at which a chart has items."""


class RejectionExplainer:
    """The relaxed parsers of one grammar, which find the reasons why it rejects a sentence."""

    def __init__(self, parser: TagParser) -> None:
        self.parser = parser
        self.tolerant_selector = ClashTolerantSelector(parser.index)
        self.extra_tree_selector = ExtraTreeSelector(parser.index)
        self.extra_tree_rules = ExtraTreeRules()
        self._tolerant_rules: dict[tuple[int, int | None], ClashTolerantRules] = {}
        self._set_of_tree = {
            tree: tree_set for tree_set in parser.inventory.tree_sets for tree in tree_set.trees
        }

    def tolerant_rules(
        self, max_violations: int, max_conflicts: int | None = None
    ) -> ClashTolerantRules:
        """Return relaxed rules, whose caches serve later sentences too until they grow large."""
        limits = (max_violations, max_conflicts)
        rules = self._tolerant_rules.get(limits)
        if rules is None or rules.unification_count > MAX_CACHED_RESULTS:
            rules = self._tolerant_rules[limits] = ClashTolerantRules(*limits)
        return rules

    @lazy
    def _approximation(self) -> ContextFreeApproximation:
        return ContextFreeApproximation(self.parser.inventory, self.parser.start.categories)

    def explain(
        self, parsed: ParsedSentence, unknown_words: Sequence[Reason], deadline: Deadline
    ) -> DebugReport:
        """Return the report on a rejected sentence, with what was found before any limit.

        `unknown_words` holds a reason for each word that is not in the lexicon. These reasons come
        first in a report without feature clashes, and are left out of any other.
        """
        words = parsed.words
        search = _RelaxedSearch(self, parsed, deadline)
        search.run()
        if search.near_misses:
            return _report_clashes(search, words, self.parser)

        reasons = [*unknown_words, *search.missing_trees]
        try:
            deadline.check()
            selected = self.tolerant_selector.select(words, deadline, partial=True)
            matches = _match_terminals(selected, Scanner(words))
            prefix = self._approximation.find_viable_prefix(matches, len(words), deadline)
        except LimitError:
            reasons += _describe_longest_phrase(parsed)
            unknown = (word.span.start for word in words if word.text in parsed.unknown_words)
            return DebugReport(False, _top_reasons(reasons), next(unknown, None), truncated=True)
        reasons += self._structural_reasons(prefix, search.reached, selected, words)
        return DebugReport(
            accepted=False,
            reasons=_top_reasons(reasons),
            stopped_at=words[prefix.length].span.start if prefix.length < len(words) else None,
            expected=sorted(
                {format_label(leaf) for leaf in prefix.expected_leaves if leaf.label.atoms}
            ),
            truncated=search.is_truncated,
        )

    def _structural_reasons(
        self,
        prefix: ViablePrefix,
        reached: _Reached | None,
        selected: Sequence[SetInstance],
        words: Sequence[InputWord],
    ) -> Iterator[Reason]:
        """Yield the reasons why the selected trees do not fit together, the likeliest first.

        Without `reached`, nothing is known about the nodes at which trees failed.
        """
        anchored = [(instance, instance.entry) for instance in selected if instance.entry]

        # The words for which not a single tree could be completed.
        if reached is not None:
            completed_forms = {
                entry.form for instance, entry in anchored if _is_complete(instance, reached)
            }
            for instance, entry in anchored:
                if entry.form not in completed_forms:
                    yield from _describe_first_failed_node(instance, reached)

        # The word at which a left-to-right parse stops, and the nodes that were expected there.
        where = "at the end"
        if prefix.length < len(words):
            word = words[prefix.length]
            where = f"at '{word.text}'"
            problem = "follow the words before it" if prefix.length else "begin a sentence"
            for instance, entry in anchored:
                if entry.form.split()[0] in word.lookup_forms:
                    message = f"{format_instance(instance)} cannot {problem}"
                    yield Reason(message, instance.tree_set.location)
                    named = ", ".join(entry.anchoring.tree_names)
                    yield Reason(f"'{entry.form}' anchors {named}", entry.location)
        for tree, node in prefix.expected_nodes:
            tree_set = self._set_of_tree[tree]
            message = f"{tree_set.name}: {format_label(node)} is expected {where}"
            yield Reason(message, tree_set.locate(tree, node))

        # Any other tree that could not be completed.
        if reached is not None:
            for instance, _ in anchored:
                yield from _describe_first_failed_node(instance, reached)


class _RelaxedSearch:
    """The relaxed parses of one sentence, which share its time and a budget for their charts."""

    def __init__(
        self, explainer: RejectionExplainer, parsed: ParsedSentence, deadline: Deadline
    ) -> None:
        self.near_misses: list[NearMiss] = []
        self.missing_trees: list[Reason] = []
        """A reason for each entry that would make the sentence parse with one more tree."""
        self.reached: _Reached | None = None
        """How far the trees got with one violation, if that parse was finished."""
        self.is_truncated = False
        self._explainer = explainer
        self._parser = explainer.parser
        self._words = parsed.words
        self._scanner = Scanner(parsed.words)
        self._deadline = deadline
        budget = max(_EFFORT_PER_BACKPOINTER * parsed.chart.size, _MIN_EFFORT)
        self._budget = min(budget, MAX_BACKPOINTERS)

    def run(self) -> None:
        """Relax the grammar further and further, until something explains the sentence."""
        tolerant_rules = self._explainer.tolerant_rules
        try:
            selected = self._parser.selector.select(self._words, self._deadline)
            self._tolerate(Chart, selected, tolerant_rules(1, MAX_CONFLICTS))
            is_explained = any(near_miss.mistake_count == 1 for near_miss in self.near_misses)
            extra_count = self._explainer.extra_tree_selector.count_extra_sets(self._words)
            if not is_explained or extra_count <= MAX_CHEAP_EXTRA_TREES:
                self._find_missing_trees()
            if is_explained:
                return

            selected = self._explainer.tolerant_selector.select(self._words, self._deadline)
            if chart := self._tolerate(AnyCategoryChart, selected, tolerant_rules(1)):
                self.reached = {(item.component, item.dot) for item in chart.items}
            if not self.near_misses and not self.missing_trees:
                # This chart checks categories, since several wrong ones would parse anything.
                self._tolerate(Chart, selected, tolerant_rules(MAX_VIOLATIONS))
        except LimitError:
            self.is_truncated = True

    def _tolerate(
        self, chart_type: type[Chart], selected: Sequence[SetInstance], rules: ClashTolerantRules
    ) -> Chart | None:
        """Collect the near misses of one relaxed parse, and return its chart if it is finished."""
        chart = chart_type(self._scanner, selected, self._parser.inventory, rules)
        is_finished = self._fill(chart)
        for near_miss in find_near_misses(chart, rules, self._parser.start, self._deadline):
            self.near_misses.append(near_miss)  # One by one, so that a timeout loses none.
        return chart if is_finished else None

    def _find_missing_trees(self) -> None:
        selected = self._explainer.extra_tree_selector.select(self._words, self._deadline)
        chart = Chart(
            self._scanner, selected, self._parser.inventory, self._explainer.extra_tree_rules
        )
        self._fill(chart)
        forest = Forest(chart, self._parser.start, MAX_DERIVATIONS, self._deadline)
        for root in islice(forest.derivations(), MAX_DERIVATIONS):
            for instance in (step.instance for step in root.walk()):
                if instance.violations and (entry := instance.entry):
                    needed = instance.tree_set.family or instance.tree_set.name
                    named = ", ".join(entry.anchoring.tree_names)
                    message = f"'{entry.form}' anchors {named}, but here it would need {needed}"
                    self.missing_trees.append(Reason(message, entry.location))

    def _fill(self, chart: Chart) -> bool:
        """Fill a chart as far as the limits allow, and return whether it is finished."""
        self._deadline.check()
        try:
            is_finished = chart.fill_with_effort(self._deadline.portion(_CHART_SHARE), self._budget)
        except LimitError:
            is_finished = False
        self._budget -= chart.effort
        self.is_truncated |= not is_finished
        return is_finished


def _report_clashes(
    search: _RelaxedSearch, words: Sequence[InputWord], parser: TagParser
) -> DebugReport:
    """Return a report that lists the clashes of the near misses, the best-ranked near miss first.

    Parsing is taken to stop at the later of the two words that disagree, and to expect the value
    that the earlier word has, or that the start condition asks for.
    """
    inventory = parser.inventory
    entries = [inventory.lexicon[number] for number in parser.index.look_up(words)]
    near_misses = sorted(search.near_misses, key=partial(rank_near_miss, entries=entries))
    missing_trees = search.missing_trees
    first_reason, *other_reasons = (
        reason
        for root, clashes in near_misses
        for clash in clashes
        for reason in describe_clash(root, *_in_sentence_order(clash), inventory)
    )
    earliest_clash = min(near_misses[0].clashes, key=clash_position)
    expected = min(
        earliest_clash,
        key=lambda constraint: (
            not constraint.start,
            constraint_position(constraint),
            constraint.node is None,
        ),
    )
    return DebugReport(
        accepted=False,
        reasons=_top_reasons([first_reason, *missing_trees[:1], *other_reasons, *missing_trees]),
        stopped_at=words[clash_position(earliest_clash)].span.start if words else None,
        expected=[f"{expected.feature}={expected.format_value()}"],
        truncated=search.is_truncated,
    )


def _in_sentence_order(clash: Clash) -> Clash:
    first, second = sorted(clash, key=constraint_position)
    return first, second


def _top_reasons(reasons: Iterable[Reason]) -> list[Reason]:
    """Return the first `MAX_REASONS` reasons, with only the first one for each location."""
    by_location: dict[Location, Reason] = {}
    for reason in reasons:
        by_location.setdefault(reason.location, reason)
    return list(by_location.values())[:MAX_REASONS]


def _describe_longest_phrase(parsed: ParsedSentence) -> Iterator[Reason]:
    """Yield the longest phrase of the normal chart: all that is known without any more parsing."""
    phrases = (item for item in parsed.chart.complete_items if not item.foot_span)
    longest = max(phrases, key=lambda item: item.end - item.start, default=None)
    if longest and longest.end > longest.start:
        instance, label = longest.component.instance, format_label(longest.component.tree.root)
        text = " ".join(word.text for word in parsed.words[longest.start : longest.end])
        message = f"{format_instance(instance)}: the longest phrase found is the {label} '{text}'"
        yield Reason(message, instance.tree_set.location)


def _match_terminals(
    selected: Sequence[SetInstance], scanner: Scanner
) -> dict[tuple[Terminal, int], set[int]]:
    """Return, for each terminal and start position, the ends of its non-empty matches."""
    matches: dict[tuple[Terminal, int], set[int]] = {}
    for component in (component for instance in selected for component in instance.components):
        for index, forms in enumerate(component.forms):
            for start, end in scanner.match(forms):
                if end > start:
                    matches.setdefault((Terminal(component.tree, index), start), set()).add(end)
    return matches


def _is_complete(instance: SetInstance, reached: _Reached) -> bool:
    """Return whether the chart completed every tree of an instance, over any span."""
    return all((component, component.dots.all[-1]) in reached for component in instance.components)


def _describe_first_failed_node(instance: SetInstance, reached: _Reached) -> Iterator[Reason]:
    """Yield a reason for the first node, in postorder, whose top the chart never reached.

    A terminal leaf whose word is merely missing from the sentence is skipped.
    """
    for component in instance.components:
        _, bottoms, tops = component.dots
        for index, node in enumerate(component.tree.nodes):
            if (component, tops[index]) in reached:
                continue
            label = format_label(node)
            has_bottom = (component, bottoms[index]) in reached
            if index in component.substitution_indices:
                problem = f"no {label} was found for its substitution node"
            elif index == component.tree.foot_index:
                problem = f"there is no adjacent {label} at which it can adjoin"
            elif has_bottom and node.adjoin is AdjunctionConstraint.OBLIGATORY:
                problem = f"a tree must adjoin at its {label}, and none does"
            elif node.children:
                problem = f"the children of its {label} are not adjacent in the sentence"
            else:
                continue
            location = instance.tree_set.locate(component.tree, node)
            yield Reason(f"{format_instance(instance)}: {problem}", location)
            return
