"""The strings that may have a tree.

Constituents come up from the lexicon along the plans, packed as in analysis and made by the same
solver. Contexts are left out and goals may be vague, so each string is only a candidate, which
analysis must confirm.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from grammar_ls.formalisms.scsl.interpreter.goals import GAP
from grammar_ls.formalisms.scsl.interpreter.guessing import Guesser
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
from grammar_ls.formalisms.scsl.interpreter.strings import Productions, shortest_first
from grammar_ls.formalisms.scsl.interpreter.structures import Structure
from grammar_ls.formalisms.scsl.interpreter.tables import Tables, following
from grammar_ls.formalisms.scsl.model import values
from grammar_ls.language.deadline import Deadline

# A dropped tree can be any phrase at all, and a counter can make new constituents without end.
MOST_STEPS = 200_000


class _Waiting(NamedTuple):
    plan: Plan
    position: int
    before: Progress | None


class _Task(NamedTuple):
    """What the tree spells out comes before what it leaves open, and short phrases before long."""

    is_vague: bool
    length: int
    ticket: int
    waiting: _Waiting
    taken: Constituent | None
    fit: Fit


class Candidates:
    def __init__(
        self, tables: Tables, planner: Planner, packing: Packing, deadline: Deadline
    ) -> None:
        self._tables = tables
        self._packing = packing
        self._deadline = deadline
        self._guesser = Guesser(tables, planner.nodes, deadline)
        self._root = planner.needs[0]

        self._found: dict[Need, list[Constituent]] = defaultdict(list)
        """They have no place in a sentence: each starts at 0 and ends at a length that it has."""
        self._waiting: dict[Need, list[_Waiting]] = defaultdict(list)
        self._progress: dict[Hashable, Progress] = {}
        self._constituents: dict[Hashable, Constituent] = {}
        self._productions: Productions = defaultdict(list)
        self._lengths: dict[Progress | None, int] = {None: 0}
        self._agenda: list[_Task] = []
        self._tickets = 0
        self.is_complete = True

        for need in planner.needs:
            self._look_up(need)
        for plan in (plan for need in planner.needs for plan in need.plans):
            self._go_on(plan, -1, None)
        while self._agenda:
            self._take(heappop(self._agenda))

    def strings(self, start: str | None) -> Iterator[tuple[str, ...]]:
        roots = [e for e in self._found[self._root] if e.chart and start in (None, e.chart.name)]
        return shortest_first(roots, self._productions, self._deadline)

    def _look_up(self, need: Need) -> None:
        goal = need.goal
        label = values.label_of(goal.node)
        entries = self._tables.by_label.get(label, ()) if label else self._tables.entries
        for entry in entries if not any(goal.children) else ():
            if goal.admits(entry.node):
                tree = Structure(entry.node)
                if (key := (need, tree)) not in self._constituents:
                    self._constituents[key] = Constituent(tree, None, NO_CHAIN, 0, len(entry.words))
                    self._found[need].append(self._constituents[key])
                self._productions[self._constituents[key]].append(entry.words)

    def _go_on(self, plan: Plan, last: int, progress: Progress | None) -> None:
        for position in following(plan.wants, last):
            waiting = _Waiting(plan, position, progress)
            if position == len(plan.wants):
                if progress and plan.chart not in progress.chain:
                    self._apply(plan, progress)
            elif need := plan.parts[position]:
                self._waiting[need].append(waiting)
                for constituent in self._found[need] if self._may_grow(plan) else ():
                    self._offer(waiting, constituent)
            else:
                self._schedule(waiting, None, WORD_FIT)

    def _may_grow(self, plan: Plan) -> bool:
        """Once vague goals have used up their steps, the others get as many again to finish."""
        most = MOST_STEPS if GAP in plan.need.goal.children else 2 * MOST_STEPS
        self.is_complete &= self._tickets < most
        return self._tickets < most

    def _offer(self, waiting: _Waiting, taken: Constituent) -> None:
        plan, position, _ = waiting
        for fit in self._packing.fits(plan.chart, plan.wants[position].element, taken.tree):
            self._schedule(waiting, taken, fit)

    def _schedule(self, waiting: _Waiting, taken: Constituent | None, fit: Fit) -> None:
        self._tickets += 1
        is_vague = GAP in waiting.plan.need.goal.children
        length = self._lengths[waiting.before] + (taken.end if taken else 1)
        heappush(self._agenda, _Task(is_vague, length, self._tickets, waiting, taken, fit))

    def _take(self, task: _Task) -> None:
        self._deadline.check()
        plan, position, before = task.waiting
        element = plan.wants[position].element
        step = Step(before, element, task.taken, task.fit.number)
        progress, is_new = self._packing.advance(
            self._progress, (plan, position), plan.chart, step, task.fit, plan.is_exact
        )
        last = task.taken or element.body
        self._productions[progress].append((before, last) if before else (last,))
        if is_new:
            self._lengths[progress] = task.length
            self._go_on(plan, position, progress)

    def _apply(self, plan: Plan, progress: Progress) -> None:
        need, chart, chain = plan.need, plan.chart, progress.chain | {plan.chart}
        solutions = self._guesser.solutions(chart, progress.view)
        for _, built, tree in self._packing.results(progress, solutions):
            if not (need.goal.is_met_by(built) if plan.is_exact else need.goal.admits(built.node)):
                continue
            if (key := (need, tree, chart, chain)) not in self._constituents:
                self._constituents[key] = Constituent(
                    tree, chart, chain, 0, self._lengths[progress]
                )
                self._found[need].append(self._constituents[key])
                for waiting in self._waiting[need]:
                    if self._may_grow(waiting.plan):
                        self._offer(waiting, self._constituents[key])
            self._productions[self._constituents[key]].append((progress,))
