"""The packed forest that analysis and generation both fill.

A constituent stands for all the trees that are alike down to some depth, and hides the rest. Each
chart starts by hiding everything under its root. If a pattern then has to look at something
hidden, the work is done again with that chart hiding one level less. So trees are told apart
exactly as far as this grammar, on this input, can tell them apart.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from grammar_ls.formalisms.scsl.interpreter.building import build
from grammar_ls.formalisms.scsl.interpreter.solver import Solution
from grammar_ls.formalisms.scsl.interpreter.structures import (
    NO_VIEW,
    Match,
    Structure,
    View,
    matches,
    view_of,
)
from grammar_ls.formalisms.scsl.model.charts import Chart, Element

T = TypeVar("T")

Chain = frozenset[Chart]
"""The charts that have applied one after another over the same words."""

NO_CHAIN: Chain = frozenset()


class Fit(NamedTuple):
    """One way in which an element of a forest describes a constituent."""

    number: int
    match: Match
    view: View


WORD_FIT = Fit(0, (), NO_VIEW)


@dataclass(eq=False, slots=True)
class Constituent:
    tree: Structure
    chart: Chart | None
    """`None` for an entry of the lexicon."""
    chain: Chain
    start: int
    end: int
    origins: list[tuple["Progress", Solution]] = field(default_factory=list)


class Step(NamedTuple):
    before: "Progress | None"
    element: Element
    taken: Constituent | None
    """`None` for a quoted word."""
    fit: int


@dataclass(eq=False, slots=True)
class Progress:
    """All the ways to match the beginning of a forest that lead to the same results."""

    chart: Chart
    match: Match
    """One of them, which speaks for the others."""
    view: View
    chain: Chain
    """While a single constituent has been taken, its chain."""
    steps: list[Step] = field(default_factory=list)

    def first_steps(self) -> list[Step]:
        """The steps of `match`, from left to right."""
        steps = [self.steps[0]]
        while before := steps[-1].before:
            steps.append(before.steps[0])
        return steps[::-1]


Packed = Constituent | Progress


def parts_of(packed: Packed) -> Iterator[Packed]:
    if isinstance(packed, Constituent):
        return (progress for progress, _ in packed.origins)
    return (part for step in packed.steps for part in (step.before, step.taken) if part)


class Packing:
    def __init__(self) -> None:
        self._depths: Counter[Chart] = Counter()
        self._blocking: set[Chart] = set()
        self._fits: dict[tuple[Element, Structure], Sequence[Fit]] = {}

    def settled(self, work: Callable[[], T]) -> T:
        """The result of work that nothing hidden got in the way of."""
        while True:
            result = work()
            if not self._blocking:
                return result
            self._depths.update(self._blocking)
            self._blocking.clear()
            self._fits.clear()

    def fits(self, chart: Chart, element: Element, tree: Structure) -> Sequence[Fit]:
        fits = self._fits.get((element, tree))
        if fits is None:
            body = element.body
            found = () if isinstance(body, str) else matches(body, tree, self._blocking.add)
            fits = [Fit(n, match, view_of(match, chart)) for n, match in enumerate(found)]
            self._fits[element, tree] = fits
        return fits

    def advance(
        self,
        table: dict[Hashable, Progress],
        place: Hashable,
        chart: Chart,
        step: Step,
        fit: Fit,
        tells_apart: bool = False,
    ) -> tuple[Progress, bool]:
        """Record a step in the progress at a place. Also tells whether that progress is new."""
        before = step.before
        view = before.view | fit.view if before else fit.view
        chain = step.taken.chain if step.taken and not before else NO_CHAIN
        match = before.match + fit.match if before else fit.match
        is_shown = tells_apart or chart in self._depths
        key = (place, view, chain, _copied(match, chart) if is_shown else ())
        progress = table.get(key)
        is_new = progress is None
        if progress is None:
            progress = table[key] = Progress(chart, match, view, chain)
        progress.steps.append(step)
        return progress, is_new

    def results(
        self, progress: Progress, solutions: Sequence[Solution]
    ) -> Iterator[tuple[Solution, Structure, Structure]]:
        """Each solution that gives a tree, with that tree as it is built and as it is packed."""
        chart = progress.chart
        for solution in solutions:
            if tree := build(chart, progress.match, solution):
                yield solution, tree, tree.packed(self._depths[chart], chart)


def _copied(match: Match, chart: Chart) -> Match:
    """A match without what the tree part leaves behind."""
    kept: list[tuple[str, object]] = []
    for name, matched in match:
        if name[-1] == "*":
            if member := _copied(matched, chart):
                kept.append((name, member))
        elif name in chart.copied:
            kept.append((name, matched.node if name[0] == "." else matched))
    return tuple(kept)
