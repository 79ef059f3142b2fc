"""Generates the sentences of a tree-adjoining grammar, and the phrases of one of its trees.

The sentences are the yields of a chart without positions (see `positionless_chart`). A small
grammar has one finished chart, which gives all its sentences, shortest first. A large one has a
series of ever larger partial charts, and the next is filled when the last has no more sentences.

A phrase of a tree is a yield of an item in which that tree is complete. An item's context is the
rest of a derivation around the item. A set is one elementary tree or a multi-component set, and an
instance is a set combined with a lexical entry.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from random import Random

from grammar_ls.core.deadline import Deadline
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.tag.debugging.positionless_chart import PositionlessChart
from grammar_ls.formalisms.tag.model.lexicon import Anchoring, LexicalEntry
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.formalisms.tag.model.trees import ElementarySet, NodeType
from grammar_ls.formalisms.tag.runtime.chart import MAX_BACKPOINTERS, Backpointer, Chart, Item
from grammar_ls.formalisms.tag.runtime.dots import Stage
from grammar_ls.formalisms.tag.runtime.instances import Form, SetInstance
from grammar_ls.formalisms.tag.runtime.parser import TagParser
from grammar_ls.hypergraph.costs import Context, outside_costs
from grammar_ls.hypergraph.graph import Hyperedge
from grammar_ls.hypergraph.lengths import (
    GAP,
    MAX_LENGTH,
    TOO_LONG,
    Lengths,
    Production,
    Words,
    find_lengths,
    members,
)
from grammar_ls.hypergraph.yields import Yields, build_yield
from grammar_ls.lazy import lazy

MAX_EXTRA_LENGTHS = 6
"""A random sentence has the shortest possible length, or one of this many next shortest lengths."""

MAX_EXACT_INSTANCES = 4000
"""With more instances than this, a finished chart is not even attempted."""

MAX_EXACT_EFFORT = 200_000
"""The effort (see `Chart.effort`) at which the attempt at a finished chart is given up."""

# The number of instances and the effort of the first partial chart, and the factor by which
# both grow from each chart to the next.
_FIRST_SAMPLE_SIZE = 400
_FIRST_EFFORT = 100_000
_GROWTH = 3

_MAX_INSTANCES_OF_RULE = 5
"""How many instances of the set that sentences must use are added to a sample."""

_CONCATENATION = Production()
_ADJUNCTION = Production(wraps=True)


class SentenceGenerator:
    """The generator of one grammar, which keeps its charts for later requests."""

    def __init__(self, parser: TagParser, grammar_name: str) -> None:
        self.is_approximate = False
        """Whether sentences have come from a partial chart, which may lack shorter ones."""
        self._parser = parser
        self._grammar_name = grammar_name
        self._partial_languages: dict[int, _ChartLanguage] = {}
        self._sampled_set: ElementarySet | None = None
        """The set that the samples of `_partial_languages` were made to include."""

        # Single words with the same anchoring (the same trees and features) are interchangeable. So
        # only the first entry of each group is instantiated, and it yields the whole group's forms.
        groups: dict[tuple[Anchoring, str | None], list[LexicalEntry]] = defaultdict(list)
        for entry in parser.inventory.lexicon:
            if entry.form:
                multiword_form = entry.form if " " in entry.form else None
                groups[entry.anchoring, multiword_form].append(entry)
        self._groups = {group[0]: group for group in groups.values()}

    def sentences(
        self, deadline: Deadline, rng: Random | None, through: ElementarySet | None
    ) -> Iterator[str]:
        """Yield sentences, shortest first or at random. A partial chart may repeat earlier ones.

        With `through`, each sentence is a phrase of that set, embedded in the phrase's shortest
        context.
        """
        for language in self._languages(through, deadline):
            yield from language.sentences(deadline, rng, through)

    def phrases(self, tree_set: ElementarySet, deadline: Deadline) -> Iterator[str]:
        """Yield the phrases of a tree, shortest first, with an ellipsis for the foot."""
        for language in self._languages(tree_set, deadline):
            yield from language.phrases(tree_set, deadline)

    def _languages(
        self, needed_set: ElementarySet | None, deadline: Deadline
    ) -> Iterator["_ChartLanguage"]:
        """Yield the finished chart, or else ever larger partial ones.

        Raises `LimitError` after the last one if a limit has left some sentences out.
        """
        language = self._exact_language
        if language and language.chart.fill_with_effort(deadline, MAX_EXACT_EFFORT):
            yield language
        else:
            self._exact_language = None
            language = yield from self._grow_partial_languages(needed_set, deadline)

        name = self._grammar_name
        if language.chart.is_truncated:
            raise LimitError(f"{name}: the features take too many values to try them all")
        if language.has_skipped_long_yields:
            raise LimitError(f"{name}: sentences of more than {MAX_LENGTH} words are not generated")

    def _grow_partial_languages(
        self, needed_set: ElementarySet | None, deadline: Deadline
    ) -> Generator["_ChartLanguage", None, "_ChartLanguage"]:
        """Yield ever larger charts, and return the one that turns out to be finished."""
        if needed_set is not self._sampled_set:
            self._sampled_set, self._partial_languages = needed_set, {}
        self.is_approximate = True
        factor = 1
        while _FIRST_EFFORT * factor <= MAX_BACKPOINTERS:
            sample_size = _FIRST_SAMPLE_SIZE * factor
            if factor not in self._partial_languages:
                sample = self._sample(sample_size, needed_set, deadline)
                self._partial_languages[factor] = self._language_of(sample, shortest_first=True)
            language = self._partial_languages[factor]
            is_filled = language.chart.fill_with_effort(deadline, _FIRST_EFFORT * factor)
            if is_filled and self._instance_count <= sample_size:
                self.is_approximate = factor > 1
                yield language
                return language
            yield language
            factor *= _GROWTH
        raise LimitError(f"{self._grammar_name}: the grammar is too large to analyse in full")

    @lazy
    def _instance_count(self) -> int:
        """An upper bound on the number of anchored instances in the whole grammar."""
        resolve_sets = self._parser.inventory.resolve_sets
        return sum(len(resolve_sets(entry.anchoring.tree_names)) for entry in self._groups)

    @lazy
    def _exact_language(self) -> "_ChartLanguage | None":
        """The chart of the whole grammar, unless that has proved too large."""
        if self._instance_count > MAX_EXACT_INSTANCES:
            return None
        instances_for_entry = self._parser.selector.instances_for_entry
        instances = [instance for entry in self._groups for instance in instances_for_entry(entry)]
        return self._language_of(instances, shortest_first=False)

    def _sample(
        self, size: int, needed_set: ElementarySet | None, deadline: Deadline
    ) -> list[SetInstance]:
        """Return about `size` instances of the largest groups of words, and some of `needed_set`.

        The largest groups are the open word classes, which make sentences without many others.
        """
        selector, inventory = self._parser.selector, self._parser.inventory
        entries = sorted(self._groups, key=lambda entry: -len(self._groups[entry]))
        sample: list[SetInstance] = []
        while entries and len(sample) <= size:
            deadline.check()
            sample += selector.instances_for_entry(entries.pop(0))
        if needed_set:
            instances = (
                selector.instantiate_set(needed_set, entry)
                for entry in entries
                if needed_set in inventory.resolve_sets(entry.anchoring.tree_names)
            )
            sample += islice(filter(None, instances), _MAX_INSTANCES_OF_RULE)
        return sample

    def _language_of(
        self, anchored: list[SetInstance], *, shortest_first: bool
    ) -> "_ChartLanguage":
        parser = self._parser
        instances = parser.selector.unanchored + anchored
        chart = PositionlessChart(instances, parser.inventory, shortest_first=shortest_first)
        return _ChartLanguage(chart, parser.start, self._groups)


class _ChartLanguage:
    """The sentences and phrases of one chart, which must not grow once they have been asked for."""

    def __init__(
        self, chart: Chart, start: StartCondition, groups: Mapping[LexicalEntry, list[LexicalEntry]]
    ) -> None:
        self.chart = chart
        self.has_skipped_long_yields = False
        """Whether the last request had yields that were too long to generate."""
        self._start = start
        self._graph = cache(self._incoming_edges)
        self._group_forms = cache(
            lambda first: list(dict.fromkeys((entry.form,) for entry in groups[first]))
        )
        self._lengths: dict[Item, Lengths] = {}

    def sentences(
        self, deadline: Deadline, rng: Random | None, through: ElementarySet | None
    ) -> Iterator[str]:
        """Yield sentences, as `SentenceGenerator.sentences` does."""
        items = (
            self.chart.goal_items(self._start) if through is None else self._complete_items(through)
        )
        contexts = self._contexts
        context_lengths = {item: contexts[item].cost for item in items if item in contexts}
        yields = Yields(self._graph, self._lengths, deadline.check)
        for item, length in self._schedule(context_lengths, rng):
            phrases = (
                [_pick_yield(yields, item, length, rng)] if rng else yields.of_length(item, length)
            )
            for words in phrases:
                yield " ".join(self._embed(item, words, yields, rng))

    def phrases(self, tree_set: ElementarySet, deadline: Deadline) -> Iterator[str]:
        """Yield the phrases of a tree, as `SentenceGenerator.phrases` does."""
        items = self._complete_items(tree_set)
        self._find_lengths(items)
        yields = Yields(self._graph, self._lengths, deadline.check)
        for item, length in self._schedule(dict.fromkeys(items, 0), rng=None):
            for words in yields.of_length(item, length):
                yield " ".join("…" if word == GAP else word for word in words)

    def _complete_items(self, tree_set: ElementarySet) -> list[Item]:
        """Return the items in which a tree of the given set is complete."""
        items = self.chart.complete_items
        return [item for item in items if item.component.instance.tree_set is tree_set]

    def _schedule(
        self, context_lengths: dict[Item, int], rng: Random | None
    ) -> Iterator[tuple[Item, int]]:
        """Yield pairs of an item and a length of its yields, in order of sentence length.

        With `rng`, yield random pairs endlessly instead. `context_lengths` holds the number of
        words around each item.
        """
        by_total: dict[int, list[tuple[Item, int]]] = defaultdict(list)
        for item, context_length in context_lengths.items():
            for length in members(self._lengths[item]):
                by_total[context_length + length].append((item, length))
        totals = sorted(by_total)
        while rng and totals:
            yield rng.choice(by_total[rng.choice(totals[: MAX_EXTRA_LENGTHS + 1])])
        for total in totals:
            yield from by_total[total]
        self.has_skipped_long_yields = any(
            self._lengths[item] & TOO_LONG for item in context_lengths
        )

    def _embed(self, item: Item, words: Words, yields: Yields[Item], rng: Random | None) -> Words:
        """Return a shortest sentence in which an item yields these words."""
        _, edge, position = self._contexts[item]
        while edge:
            children = [
                words
                if index == position
                else _pick_yield(yields, tail, members(self._lengths[tail])[0], rng)
                for index, tail in enumerate(edge.tails)
            ]
            words = build_yield(edge, children)
            _, edge, position = self._contexts[edge.head]
        return words

    # These two passes ignore the deadline. They cannot be resumed, so a series of short deadlines
    # would never finish them. The size of the chart bounds their time.

    def _find_lengths(self, roots: Sequence[Item]) -> None:
        """Find the lengths of the yields of some items, and of all the items below them."""
        self._lengths.update(find_lengths(self._graph, roots, self._lengths, lambda: None))

    @lazy
    def _contexts(self) -> dict[Item, Context[Item, Production]]:
        """The shortest context of each item that takes part in a sentence."""
        goals = self.chart.goal_items(self._start)
        self._find_lengths(goals)
        shortest = {item: members(bits)[0] for item, bits in self._lengths.items() if members(bits)}
        return outside_costs(self._graph, goals, shortest.get, lambda: None)

    def _incoming_edges(self, item: Item) -> list[Hyperedge[Item, Production]]:
        return [
            Hyperedge(item, backpointer.antecedents, self._production(item, backpointer))
            for backpointer in item.backpointers
        ]

    def _production(self, item: Item, backpointer: Backpointer) -> Production:
        """Return how a backpointer builds an item's yield from those of its antecedents."""
        antecedents = backpointer.antecedents
        if not antecedents:
            return Production(self._leaf_forms(item))
        is_adjunction = len(antecedents) == 2 and antecedents[1].dot.stage is Stage.COMPLETE
        return _ADJUNCTION if is_adjunction else _CONCATENATION

    def _leaf_forms(self, leaf: Item) -> Sequence[Form]:
        """Return the alternative yields of a terminal leaf, or a gap for a foot."""
        component, index = leaf.component, leaf.dot.index
        entry = component.instance.entry
        if entry and component.tree.nodes[index].type is NodeType.ANCHOR and " " not in entry.form:
            return self._group_forms(entry)
        return component.forms[index] or [(GAP,)]


def _pick_yield(yields: Yields[Item], item: Item, length: int, rng: Random | None) -> Words:
    """Return the first yield, or a random one, of a length that the item is known to have."""
    words = yields.draw(item, length, rng) if rng else next(yields.of_length(item, length))
    assert words is not None
    return words
