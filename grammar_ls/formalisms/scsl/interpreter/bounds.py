"""The fewest words that a sentence can have, judging by the plans alone."""

import math
from collections.abc import Hashable, Sequence
from heapq import heappop, heappush
from itertools import count

from grammar_ls.formalisms.scsl.interpreter.planning import Need, Plan
from grammar_ls.formalisms.scsl.interpreter.strings import Productions, Symbols, least_lengths
from grammar_ls.language.deadline import Deadline

_A_WORD = ""


class Bounds:
    def __init__(self, needs: Sequence[Need], deadline: Deadline) -> None:
        productions: Productions = {}
        for need in reversed(needs):
            productions[need] = [_required(plan) or (_A_WORD,) for plan in need.plans]
            productions[need] += [(_A_WORD,)] * bool(need.entries)
        self._inside = least_lengths(needs, productions, deadline)

        self._outside: dict[Need, float] = {}
        tickets = count()
        pending = [(0.0, next(tickets), needs[0])]
        while pending:
            around, _, need = heappop(pending)
            if need in self._outside or around == math.inf:
                continue
            self._outside[need] = around
            for plan in need.plans:
                for at, part in enumerate(plan.parts):
                    if part and part not in self._outside:
                        others = self._length(_required(plan, but=at))
                        heappush(pending, (around + others, next(tickets), part))

    def beyond(self, plan: Plan, position: int) -> float:
        """The words that must be added to what a plan has taken up to a position."""
        later = self._length(_required(plan, since=position + 1))
        return later + self._outside.get(plan.need, math.inf)

    def _length(self, symbols: Symbols) -> float:
        return sum(self._inside.get(each, 1) for each in symbols)


def _required(plan: Plan, since: int = 0, but: int | None = None) -> tuple[Hashable, ...]:
    positions = (at for at in range(since, len(plan.wants)) if at != but)
    return tuple(plan.parts[at] or _A_WORD for at in positions if not plan.wants[at].is_optional)
