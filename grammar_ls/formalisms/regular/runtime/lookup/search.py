"""Enumerates the distinct outputs that a weighted transducer gives an input, lightest first.

The search has two passes. The first composes the input with the transducer, one symbol at a time.
Its result is a lattice, whose nodes are configurations: a position in the input, a state, and the
values that flag diacritics have given their features. Paths that reach the same configuration share
its node, so neither ambiguity nor epsilon cycles can make the lattice grow beyond that bound.

The second pass finds each node's distance to the end (Bellman-Ford, since weights may be negative),
and then lists the outputs by A* search with that exact estimate, as in Mohri and Riley (2002). So
the work for the next output does not depend on how many more there are, even if they are endless.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from grammar_ls.automata.reachability import cyclic_components
from grammar_ls.core.capabilities import WeightedOutput
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.options import LIMIT, Options
from grammar_ls.errors import InvalidGrammarError
from grammar_ls.formalisms.regular.model.flags import NO_VALUES, FeatureValues, Flag
from grammar_ls.text.disk import MEGABYTE

NEGATIVE_CYCLE = "a loop that reads nothing has a negative weight, so there is no best path"

_WEIGHT_UNITS = 10**6
"""Weights are counted in whole millionths, so that equal sums are exactly equal."""
_LENGTH_BITS = 40
"""A cost is one integer, with the weight above these bits and the output's length in them."""
_BYTES_PER_OUTPUT = 50
"""About how much an output adds to the results besides its text, which `--max-file-size` limits."""
_STATE_BITS = 32
_STATE_MASK = (1 << _STATE_BITS) - 1
_BLOCKED = -1


class Move(NamedTuple):
    """An arc, as the search follows it from its source."""

    target: int
    output: str | None
    """The text that it writes, or `None` if it copies what it reads."""
    weight: float = 0.0
    flag: Flag | None = None


class StateMoves(NamedTuple):
    """The arcs that leave one state."""

    by_label: Mapping[str, Sequence[Move]]
    epsilon: Sequence[Move]
    """The arcs that read nothing, including those with flags."""


class InputSymbols(NamedTuple):
    """An input, split into symbols."""

    labels: Sequence[str]
    """For each symbol, the label of the arcs that read it."""
    texts: Sequence[str]


class Outputs(NamedTuple):
    """The outputs of one input, lightest first, and of equal weights shortest first."""

    outputs: list[WeightedOutput]
    truncated: bool


class _Node(list[tuple["_Node", str, float]]):
    """A node of the lattice, as the list of its incoming edges: source, output and weight."""

    __slots__ = ()
    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__


Layer = dict[int, _Node]
"""The nodes at one position of the input, by their configurations.

A configuration is one integer, for speed: a state, and above it the number of the features' values.
"""


class SearchableTransducer(dict[int, StateMoves], ABC):
    """A transducer that maps each state to its arcs, which are indexed when first needed."""

    def __init__(self, initial: int, finals: Mapping[int, float]) -> None:
        self.initial = initial
        self.finals = finals
        self._feature_values: list[FeatureValues] = [NO_VALUES]
        self._value_numbers = {NO_VALUES: 0}
        self._flag_results: dict[tuple[int, Flag], int] = {}

    @abstractmethod
    def index_state(self, state: int) -> StateMoves:
        """Return the arcs that leave a state."""

    def __missing__(self, state: int) -> StateMoves:
        moves = self[state] = self.index_state(state)
        return moves

    def layers(
        self,
        symbols: InputSymbols,
        start: int,
        deadline: Deadline,
        dead_ends: Mapping[int, Collection[int]] | None = None,
    ) -> Iterator[Layer]:
        """Yield the lattice's layer at `start` and after each symbol, until no path goes on.

        `dead_ends` has, by position, the configurations that are known to lead to no final state.
        """
        layer = {self.initial: _Node()}
        for position in range(start, len(symbols.labels) + 1):
            deadline.check()
            if dead_ends and position in dead_ends:
                layer = {key: layer[key] for key in layer if key not in dead_ends[position]}
            if not layer:
                return
            self._follow_epsilons(layer, deadline)
            yield layer
            if position < len(symbols.labels):
                layer = self._read(layer, symbols.labels[position], symbols.texts[position])

    def _read(self, layer: Layer, label: str, text: str) -> Layer:
        following: Layer = {}
        for key, node in layer.items():
            state = key & _STATE_MASK
            for target, output, weight, _ in self[state].by_label.get(label, ()):
                target_key = key - state + target
                if (target_node := following.get(target_key)) is None:
                    target_node = following[target_key] = _Node()
                target_node.append((node, text if output is None else output, weight))
        return following

    def _follow_epsilons(self, layer: Layer, deadline: Deadline) -> None:
        pending = list(layer)
        for key in pending:
            state = key & _STATE_MASK
            for target, output, weight, flag in self[state].epsilon:
                values = key - state
                if flag and (values := self._pass_flag(values, flag, deadline)) == _BLOCKED:
                    continue
                if (target_node := layer.get(values + target)) is None:
                    target_node = layer[values + target] = _Node()
                    pending.append(values + target)
                target_node.append((layer[key], output or "", weight))

    def _pass_flag(self, values: int, flag: Flag, deadline: Deadline) -> int:
        """Return a configuration's upper bits after a flag, or `_BLOCKED` if the flag fails."""
        if (result := self._flag_results.get((values, flag))) is None:
            deadline.check()
            after = flag.apply(self._feature_values[values >> _STATE_BITS])
            if after is not None and after not in self._value_numbers:
                self._value_numbers[after] = len(self._feature_values) << _STATE_BITS
                self._feature_values.append(after)
            result = _BLOCKED if after is None else self._value_numbers[after]
            self._flag_results[values, flag] = result
        return result

    def is_accepting(self, layer: Layer) -> bool:
        """Return whether some path ends in a final state in a layer."""
        return any(key & _STATE_MASK in self.finals for key in layer)

    def next_labels(self, layer: Layer) -> list[str]:
        """Return the labels that some path can read after a layer, sorted."""
        return sorted({label for key in layer for label in self[key & _STATE_MASK].by_label})

    def lookup(
        self,
        symbols: InputSymbols,
        options: Options,
        deadline: Deadline,
        *,
        only_ties: bool = False,
    ) -> Outputs:
        """Return the outputs of a whole input, or with `only_ties` those of the lowest weight."""
        layers = list(self.layers(symbols, 0, deadline))
        if len(layers) <= len(symbols.labels):
            return Outputs([], truncated=False)
        return self.lattice(layers[0], layers[-1], deadline).take(options, only_ties=only_ties)

    def lattice(self, first: Layer, last: Layer, deadline: Deadline) -> "OutputLattice":
        """Return the paths that begin in one layer and end in a final state in another."""
        end = _Node(
            (node, "", self.finals[key & _STATE_MASK])
            for key, node in last.items()
            if key & _STATE_MASK in self.finals
        )
        return OutputLattice(first[self.initial], end, deadline)


class OutputLattice:
    """The part of a lattice that lies on the paths from its start to its end."""

    def __init__(self, start: _Node, end: _Node, deadline: Deadline) -> None:
        """Find the distances to the end. Raises `InvalidGrammarError` on a negative cycle."""
        self._start, self._end, self._deadline = start, end, deadline
        self._distances = {end: 0}
        self._best_edges: dict[_Node, tuple[_Node, str]] = {}
        """The target and the output of the first edge on a best path from each node."""
        self._find_distances()

    def _find_distances(self) -> None:
        distances = self._distances
        queue = deque([(self._end, 0, 0)])
        while queue:
            node, distance, edge_count = queue.popleft()
            if distance > distances[node]:
                continue
            if edge_count > len(distances):
                raise InvalidGrammarError(f"{self._deadline.subject}: {NEGATIVE_CYCLE}")
            self._deadline.check()
            for source, output, weight in node:
                total = distance + _cost(output, weight)
                if source not in distances or total < distances[source]:
                    distances[source] = total
                    self._best_edges[source] = node, output
                    queue.append((source, total, edge_count + 1))

    def best(self) -> WeightedOutput:
        """Return one lightest output. The lattice must have a path."""
        node, pieces = self._start, []
        while node is not self._end:
            node, output = self._best_edges[node]
            pieces.append(output)
        return WeightedOutput("".join(pieces), _weight(self._distances[self._start]))

    def __iter__(self) -> Iterator[WeightedOutput]:
        """Yield each output once, with the weight of its lightest path."""
        distances = self._distances
        if self._start not in distances:
            return
        outgoing: dict[_Node, list[tuple[_Node, str, int]]] = {node: [] for node in distances}
        for node in distances:
            for source, output, weight in node:
                outgoing[source].append((node, output, _cost(output, weight)))
        prefixes = _PrefixTree()
        expanded: set[tuple[_Node, int]] = set()
        seen: set[str] = set()
        # Of equal estimates the latest is taken first, so that one path is followed to its end.
        order = count(0, -1)
        agenda = [(distances[self._start], next(order), self._start, _PrefixTree.ROOT)]
        while agenda:
            estimate, _, node, prefix = heappop(agenda)
            if (node, prefix) in expanded:
                continue
            expanded.add((node, prefix))
            self._deadline.check()
            if node is self._end and (text := prefixes.text(prefix)) not in seen:
                seen.add(text)
                yield WeightedOutput(text, _weight(estimate))
            so_far = estimate - distances[node]
            for target, output, cost in reversed(outgoing[node]):
                extended = prefixes.extend(prefix, output) if output else prefix
                heappush(agenda, (so_far + cost + distances[target], next(order), target, extended))

    def take(self, options: Options, *, only_ties: bool = False) -> Outputs:
        """Return as many outputs as the limits allow. With `only_ties`, all have the least weight.

        Endless outputs are cut at the default `limit` even if that option is 0.
        """
        outputs: list[WeightedOutput] = []
        limit = options.limit or (LIMIT.default if self._is_endless() else 0)
        room = options.max_file_size * MEGABYTE
        for output in self:
            if only_ties and outputs and output.weight > outputs[0].weight:
                break
            if outputs and (0 < limit <= len(outputs) or room < 0):
                return Outputs(outputs, truncated=True)
            room -= len(output.output) + _BYTES_PER_OUTPUT
            outputs.append(output)
        return Outputs(outputs, truncated=False)

    def _is_endless(self) -> bool:
        """Return whether there are infinitely many outputs, because a cycle writes something."""
        for component in cyclic_components(
            self._distances, lambda node: (edge[0] for edge in node)
        ):
            members = set(component)
            if any(output and source in members for node in members for source, output, _ in node):
                return True
        return False


class _PrefixTree:
    """A trie of the outputs so far, in which extending even a long one takes constant time."""

    ROOT = -1

    def __init__(self) -> None:
        self._edges: list[tuple[int, str]] = []
        self._numbers: dict[tuple[int, str], int] = {}

    def extend(self, prefix: int, piece: str) -> int:
        number = self._numbers.setdefault((prefix, piece), len(self._edges))
        if number == len(self._edges):
            self._edges.append((prefix, piece))
        return number

    def text(self, prefix: int) -> str:
        pieces = []
        while prefix != self.ROOT:
            prefix, piece = self._edges[prefix]
            pieces.append(piece)
        return "".join(reversed(pieces))


def _cost(output: str, weight: float) -> int:
    return (round(weight * _WEIGHT_UNITS) << _LENGTH_BITS) + len(output) if weight else len(output)


def _weight(cost: int) -> float:
    return (cost >> _LENGTH_BITS) / _WEIGHT_UNITS
