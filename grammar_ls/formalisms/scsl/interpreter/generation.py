"""The strings that may have a tree, shortest first.

Constituents come up from the lexicon along the plans, packed as in analysis and made by the same
solver. Contexts are left out and goals may be vague, so each string is only a candidate, which
analysis must confirm.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from grammar_ls.formalisms.scsl.interpreter.packing import (
    NO_CHAIN,
    WORD_FIT,
    Constituent,
    Fit,
    Packing,
    Progress,
    Step,
)
from grammar_ls.formalisms.scsl.interpreter.planning import Need, Plan, Planner
from grammar_ls.formalisms.scsl.interpreter.structures import Structure
from grammar_ls.formalisms.scsl.interpreter.tables import Tables, following
from grammar_ls.formalisms.scsl.model import values
from grammar_ls.language.deadline import Deadline

# A counter in a decoration can make new constituents without end.
MOST_STEPS = 200_000

_Part = Constituent | Progress | str


class _Waiting(NamedTuple):
    plan: Plan
    position: int
    before: Progress | None


class Candidates:
    """A constituent has no place in a sentence here, so it starts at 0 and ends at its least
    length. The shortest are made first, and a limit then cuts off only longer ones."""

    def __init__(
        self, tables: Tables, planner: Planner, packing: Packing, deadline: Deadline
    ) -> None:
        self._tables = tables
        self._packing = packing
        self._deadline = deadline
        self._root = planner.needs[0]

        self._found: dict[Need, list[Constituent]] = defaultdict(list)
        self._waiting: dict[Need, list[_Waiting]] = defaultdict(list)
        self._progress: dict[Hashable, Progress] = {}
        self._constituents: dict[Hashable, Constituent] = {}
        self._words: dict[Constituent, list[tuple[str, ...]]] = defaultdict(list)
        self._lengths: dict[Progress | None, int] = {None: 0}
        self._agenda: list[tuple[int, int, _Waiting, Constituent | None, Fit]] = []
        self._tickets = count()

        for need in planner.needs:
            self._look_up(need)
        for plan in (plan for need in planner.needs for plan in need.plans):
            self._go_on(plan, -1, None)
        for _ in range(MOST_STEPS):
            if not self._agenda:
                break
            self._take(*heappop(self._agenda))

    @property
    def is_complete(self) -> bool:
        return not self._agenda

    def _look_up(self, need: Need) -> None:
        goal = need.goal
        label = values.label_of(goal.node)
        entries = self._tables.by_label.get(label, ()) if label else self._tables.entries
        for entry in entries if not any(goal.children) else ():
            if goal.admits(entry.node):
                tree, length = Structure(entry.node), len(entry.words)
                key = (need, tree, length)
                if key not in self._constituents:
                    self._constituents[key] = Constituent(tree, None, NO_CHAIN, 0, length)
                    self._found[need].append(self._constituents[key])
                self._words[self._constituents[key]].append(entry.words)

    def _go_on(self, plan: Plan, last: int, progress: Progress | None) -> None:
        for position in following(plan.wants, last):
            waiting = _Waiting(plan, position, progress)
            if position == len(plan.wants):
                if progress and plan.chart not in progress.chain:
                    self._apply(plan, progress)
            elif need := plan.parts[position]:
                self._waiting[need].append(waiting)
                for constituent in self._found[need]:
                    self._offer(waiting, constituent)
            else:
                length = self._lengths[progress] + 1
                heappush(self._agenda, (length, next(self._tickets), waiting, None, WORD_FIT))

    def _offer(self, waiting: _Waiting, taken: Constituent) -> None:
        plan, position, before = waiting
        length = self._lengths[before] + taken.end
        for fit in self._packing.fits(plan.chart, plan.wants[position].element, taken.tree):
            heappush(self._agenda, (length, next(self._tickets), waiting, taken, fit))

    def _take(
        self, length: int, _: int, waiting: _Waiting, taken: Constituent | None, fit: Fit
    ) -> None:
        self._deadline.check()
        plan, position, before = waiting
        step = Step(before, plan.wants[position].element, taken, fit.number)
        progress, is_new = self._packing.advance(
            self._progress, (plan, position), plan.chart, step, fit, plan.is_exact
        )
        if is_new:
            self._lengths[progress] = length
            self._go_on(plan, position, progress)

    def _apply(self, plan: Plan, progress: Progress) -> None:
        need, chart, chain = plan.need, plan.chart, progress.chain | {plan.chart}
        verdict = self._tables.verdict(chart, progress.view, False, self._deadline)
        for solution, built, tree in self._packing.results(progress, verdict.solutions):
            if not (need.goal.is_met_by(built) if plan.is_exact else need.goal.admits(built.node)):
                continue
            key = (need, tree, chart, chain)
            if key not in self._constituents:
                self._constituents[key] = Constituent(
                    tree, chart, chain, 0, self._lengths[progress]
                )
                self._found[need].append(self._constituents[key])
                for waiting in self._waiting[need]:
                    self._offer(waiting, self._constituents[key])
            self._constituents[key].origins.append((progress, solution))

    def strings(self, start: str | None) -> Iterator[tuple[str, ...]]:
        """A best-first search: the words so far, then what is still to be spelt out."""
        roots = (e for e in self._found[self._root] if e.chart and start in (None, e.chart.name))
        forms: list[tuple[int, int, tuple[str, ...], tuple[_Part, ...]]] = []
        seen = set()

        def add(length: int, words: tuple[str, ...], rest: tuple[_Part, ...]) -> None:
            while rest and isinstance(rest[0], str):
                words, rest = (*words, rest[0]), rest[1:]
            if (words, rest) not in seen:
                seen.add((words, rest))
                # Among equals the latest goes first, so that strings are finished one by one.
                heappush(forms, (length, -next(self._tickets), words, rest))

        for root in roots:
            add(root.end, (), (root,))
        while forms:
            self._deadline.check()
            length, _, words, rest = heappop(forms)
            if not rest:
                yield words
                continue
            for parts in reversed(self._expansions(rest[0])):
                longer = sum(map(self._length, parts)) - self._length(rest[0])
                add(length + longer, words, (*parts, *rest[1:]))

    def _expansions(self, part: _Part) -> Sequence[tuple[_Part, ...]]:
        if isinstance(part, Constituent):
            return [*self._words.get(part, ()), *((progress,) for progress, _ in part.origins)]
        steps = part.steps if isinstance(part, Progress) else ()
        return [(*filter(None, [s.before]), s.taken or str(s.element.body)) for s in steps]

    def _length(self, part: _Part) -> int:
        if isinstance(part, Progress):
            return self._lengths[part]
        return part.end if isinstance(part, Constituent) else 1
