"""Applies the weighted transducer of a regular grammar's pattern to a string that it matched.

The result is an output string, a weight, and the spans of the slots. A slot is a named capture
group, whose start and end are markers on arcs. Arcs read and write character classes, and an arc
whose input and output are the same class copies the character that it reads.

This is a Viterbi search for the shortest path in the tropical semiring: after each input symbol,
only the best path into each state is kept. Arcs with epsilon input may have negative weights, so
they are relaxed as in the Bellman-Ford algorithm.
"""

from collections import deque
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.errors import InvalidGrammarError
from grammar_ls.formalisms.regular.model.characters import CharClasses
from grammar_ls.formalisms.regular.runtime.compiled import SLOT_OPEN, Fsm, FstLabel, to_fst_label
from grammar_ls.formalisms.regular.runtime.lookup.search import NEGATIVE_CYCLE

_WEIGHT_DECIMALS = 6


class Transduction(NamedTuple):
    """The output, the weight and the slots of the best path through a transducer."""

    output: str
    weight: float
    slots: list[tuple[str, int, int]]
    """The name, start and end of each filled slot, with offsets in the matched string."""


class _Path(NamedTuple):
    """A path from the initial state, as its last arc and a backpointer to the rest."""

    cost: tuple[float, int]
    """The path's weight, and the negated total length of its slots, so longer slots win a tie."""
    label: FstLabel | None
    """The label of the last arc; `None` for the empty path."""
    position: int
    """The position in the input at which that arc was taken."""
    previous: "_Path | None"


class Transducer:
    """A pattern's transducer, with its arcs indexed by their input symbols."""

    def __init__(self, machine: Fsm, classes: CharClasses) -> None:
        self._finals = machine.finals
        self._classes = classes
        self._arcs: list[dict[str, list[tuple[FstLabel, int]]]] = []
        for row in machine.transitions:
            arcs_by_input: dict[str, list[tuple[FstLabel, int]]] = {}
            for label, target in row.items():
                fst_label = to_fst_label(label)
                arcs_by_input.setdefault(fst_label.input, []).append((fst_label, target))
            self._arcs.append(arcs_by_input)

    def apply(self, text: str, deadline: Deadline) -> Transduction:
        """Return the result of the best path for a text, which the transducer must accept."""
        paths = {0: _Path((0.0, 0), None, 0, None)}
        self._follow_epsilons(paths, 0, deadline)
        for position, symbol in enumerate(text.translate(self._classes)):
            next_paths: dict[int, _Path] = {}
            for state, path in paths.items():
                for label, target in self._arcs[state].get(symbol, ()):
                    _relax(next_paths, target, path, label, position)
            paths = next_paths
            self._follow_epsilons(paths, position + 1, deadline)
        complete = (path for state, path in paths.items() if state in self._finals)
        return self._trace_back(min(complete, key=lambda path: path.cost), text)

    def _follow_epsilons(self, paths: dict[int, _Path], position: int, deadline: Deadline) -> None:
        """Extend `paths`, the best path into each state, over the arcs that read nothing."""
        queue = deque(paths)
        epsilon_counts: dict[int, int] = {}
        while queue:
            deadline.check()
            state = queue.popleft()
            path = paths[state]
            for label, target in self._arcs[state].get("", ()):
                if _relax(paths, target, path, label, position):
                    queue.append(target)
                    # A best path with more arcs than there are states has a negative cycle.
                    epsilon_counts[target] = epsilon_counts.get(state, 0) + 1
                    if epsilon_counts[target] > len(self._arcs):
                        raise InvalidGrammarError(f"{deadline.subject}: {NEGATIVE_CYCLE}")

    def _trace_back(self, best: _Path, text: str) -> Transduction:
        """Collect the output and the slots of a path, following its backpointers from the end."""
        output: list[str] = []
        slots: list[tuple[str, int, int]] = []
        slot_ends: list[int] = []
        path: _Path | None = best
        while path and (label := path.label):
            if label.slot_marker.startswith(SLOT_OPEN):
                end = slot_ends.pop() if slot_ends else len(text)
                slots.append((label.slot_marker.removeprefix(SLOT_OPEN), path.position, end))
            elif label.slot_marker:
                slot_ends.append(path.position)
            elif label.output and label.output == label.input:
                output.append(text[path.position])
            elif label.output:
                output.append(self._classes.sample_text(label.output))
            path = path.previous
        slots.sort(key=lambda slot: slot[1])
        return Transduction("".join(reversed(output)), round(best.cost[0], _WEIGHT_DECIMALS), slots)


def _relax(
    paths: dict[int, _Path], target: int, path: _Path, label: FstLabel, position: int
) -> bool:
    """Extend a path by an arc to `target`, and store it in `paths` if it is the cheapest so far.

    Return whether the path was stored.
    """
    weight, slot_cost = path.cost
    if label.slot_marker:
        slot_cost += position if label.slot_marker.startswith(SLOT_OPEN) else -position
    cost = (weight + label.weight, slot_cost)
    is_better = target not in paths or cost < paths[target].cost
    if is_better:
        paths[target] = _Path(cost, label, position, path)
    return is_better
