"""Compiles a local grammar's graphs to one recursive transition network (Woods 1970).

A graph's nodes are called boxes. A box lists alternatives, each a subgraph call or a sequence of
terms (words, classes of tokens and dictionary lookups), or else it is a mark, which delimits a
variable, a context or morphological mode. A box is live if it is on a path from the initial box to
the final one, and dead otherwise.

Each graph becomes a nondeterministic automaton, in which a live box has an entry state, an exit
state, and a path between them for each alternative. This is the form that runs. It is determinised
only for export, so each arc keeps the location of the box that it came from.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from grammar_ls.automata.determinization import determinize
from grammar_ls.automata.dfa import Dfa
from grammar_ls.automata.minimization import minimize
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import Reason, Rule
from grammar_ls.errors import LimitError, UnsupportedError
from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.formalisms.local.model.boxes import (
    CONTEXT_STARTS,
    GraphNode,
    Mark,
    Phrase,
    SubgraphCall,
)
from grammar_ls.formalisms.local.model.call_graph import CallGraph, GraphRef
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.outputs import Output
from grammar_ls.formalisms.local.model.terms import LiteralTerm, MetaSymbol, Term
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import EMPTY_SPAN, Location


@dataclass(frozen=True, slots=True)
class ReadOperation:
    """The label of an arc that reads one term and writes an output."""

    term: Term
    output: Output = ()


@dataclass(frozen=True, slots=True)
class CallOperation:
    """The label of an arc that calls an automaton, which is given by its index in the network."""

    automaton: int


Operation = ReadOperation | CallOperation | Mark


class Arc(NamedTuple):
    """A transition of the network, with the location in the source that it was compiled from."""

    operation: Operation | None
    """The label, or `None` for an epsilon transition."""
    target: int
    source: Location


class Automaton(NamedTuple):
    """The part of the network that was compiled from one graph."""

    name: str
    initial: int
    final: int
    has_global_variables: bool
    first_state: int
    """Its states are numbered from this one up to the next automaton's first state."""


@dataclass
class Network:
    """A recursive transition network, with what the debugger needs to know about its boxes."""

    name: str
    automata: list[Automaton] = field(default_factory=list)
    """An automaton for each graph, the main one first."""
    arcs: list[list[Arc]] = field(default_factory=list)
    """For each state, the arcs that leave it."""
    box_states: dict[Rule, tuple[int, int]] = field(default_factory=dict)
    """For each box, which the debugger knows as a `Rule`, its entry state and its exit state."""
    box_by_state: dict[int, Rule] = field(default_factory=dict)
    """For each state inside a box, and for its exit state, that box."""
    unreachable_boxes: dict[Automaton, str] = field(default_factory=dict)
    """The label of each graph's first box that has transitions but cannot be reached."""
    dead_ends: dict[Automaton, Reason] = field(default_factory=dict)
    """A description of each graph's first box that can be reached but has no transitions."""

    def automaton_of(self, state: int) -> Automaton:
        """Return the automaton to which a state belongs."""
        index = bisect_right(self.automata, state, key=lambda automaton: automaton.first_state)
        return self.automata[index - 1]

    def minimal_automata(
        self, max_states: int, deadline: Deadline
    ) -> list[tuple[Automaton, Dfa[Operation]]]:
        """Return each automaton with its minimal deterministic equivalent.

        Each distinct operation counts as one letter of the alphabet, and calls are not expanded.
        """
        state_count = 0

        def count_state() -> None:
            nonlocal state_count
            state_count += 1
            deadline.check()
            if state_count > max_states:
                raise _too_many_states(self.name, max_states)

        def arcs(state: int) -> Iterator[tuple[Operation | None, int]]:
            return ((arc.operation, arc.target) for arc in self.arcs[state])

        def minimal_dfa(automaton: Automaton) -> Dfa[Operation]:
            return minimize(determinize(automaton.initial, [automaton.final], arcs, count_state))

        return [(automaton, minimal_dfa(automaton)) for automaton in self.automata]


def build_network(
    call_graph: CallGraph, alphabet: Alphabet, max_states: int, main_graph: Graph | None = None
) -> Network:
    """Compile the graphs of a call graph. Raises `LimitError` if they need too many states.

    A `main_graph` is compiled in place of the first graph, and must make no other calls than it.
    """
    return _NetworkBuilder(call_graph, alphabet, max_states).build(main_graph)


def build_union_network(name: str, sequences: Iterable[Sequence[Term]]) -> Network:
    """Return a network that reads any one of some sequences of terms, and has no boxes."""
    initial, final = 0, 1
    automaton = Automaton(name, initial, final, has_global_variables=True, first_state=initial)
    network, source = Network(name, [automaton], [[], []]), Location(Path(name), EMPTY_SPAN)
    for terms in sequences:
        state = initial
        for term in terms:
            network.arcs[state].append(Arc(ReadOperation(term), len(network.arcs), source))
            state = len(network.arcs)
            network.arcs.append([])
        network.arcs[state].append(Arc(None, final, source))
    return network


def split_literals(terms: Iterable[Term], alphabet: Alphabet) -> list[Term]:
    """Return some terms, with each literal of several tokens replaced by a literal for each."""
    result: list[Term] = []
    for term in terms:
        if (
            isinstance(term, LiteralTerm)
            and not term.complement
            and len(tokens := alphabet.split(term.text)) != 1
        ):
            result += [replace(term, text=token) for token in tokens]
        else:
            result.append(term)
    return result


def _too_many_states(name: str, limit: int) -> LimitError:
    return LimitError(f"{name}: it needs more than {limit:,} states; raise --max-states to go on")


class _NetworkBuilder:
    """A builder that adds the live boxes of each graph to a network."""

    def __init__(self, call_graph: CallGraph, alphabet: Alphabet, max_states: int) -> None:
        self._call_graph = call_graph
        self._alphabet = alphabet
        self._max_states = max_states
        self._automaton_indexes = {ref: index for index, ref in enumerate(call_graph.refs)}
        self._network = Network(display_path(call_graph.refs[0].source.path))

    def build(self, main_graph: Graph | None) -> Network:
        main, *subgraphs = self._call_graph.refs
        self._add_graph(main, main_graph or main.graph)
        for ref in subgraphs:
            self._add_graph(ref, ref.graph)
        return self._network

    def _new_state(self) -> int:
        arcs = self._network.arcs
        if len(arcs) >= self._max_states:
            raise _too_many_states(self._network.name, self._max_states)
        arcs.append([])
        return len(arcs) - 1

    def _add_arc(self, start: int, operation: Operation | None, end: int, source: Location) -> None:
        self._network.arcs[start].append(Arc(operation, end, source))

    def _add_graph(self, ref: GraphRef, graph: Graph) -> None:
        ref.source.require_local_grammar()
        first_state = len(self._network.arcs)
        entry_states = {index: self._new_state() for index in graph.live}
        # If no path leads from the initial box to the final one, neither is live, so each gets a
        # state of its own here.
        ends = (graph.initial, *graph.finals[:1])
        initial, final = (
            entry_states[index] if index in entry_states else self._new_state() for index in ends
        )
        self._network.automata.append(
            Automaton(ref.name, initial, final, graph.has_global_variables, first_state)
        )

        self._record_dead_boxes(ref)
        for index, entry_state in entry_states.items():
            node = graph.nodes[index]
            if not node.box.is_final:
                source = Location(ref.source.path, node.span)
                first_box_state = len(self._network.arcs)
                exit_state = self._add_repeated(ref, node, entry_state, source)
                name = f"{node.label or 'a transition'} of {ref.name}"
                rule = Rule(name, source, (node.box.extent or node.box.span).shifted(node.offset))
                self._network.box_states[rule] = (entry_state, exit_state)
                box_states = range(first_box_state, len(self._network.arcs))
                self._network.box_by_state |= dict.fromkeys(box_states, rule)
                for successor in graph.successors[index]:
                    if successor in entry_states:
                        self._add_arc(exit_state, None, entry_states[successor], source)

    def _record_dead_boxes(self, ref: GraphRef) -> None:
        """Record dead boxes for the debugger. They get no states, but often explain a rejection."""
        network, automaton = self._network, self._network.automata[-1]
        for index, node in enumerate(ref.graph.nodes):
            is_accessible = index in ref.graph.accessible
            if not node.label or node.box.is_final:
                continue
            if is_accessible and not node.box.targets:
                location = Location(ref.source.path, node.span)
                reason = Reason(f"{node.label} of {ref.name} leads nowhere", location)
                network.dead_ends.setdefault(automaton, reason)
            elif not is_accessible and node.box.targets:
                network.unreachable_boxes.setdefault(automaton, node.label)

    def _add_repeated(
        self, ref: GraphRef, node: GraphNode, entry_state: int, source: Location
    ) -> int:
        """Add a box once, or unrolled as often as it repeats, and return its exit state."""
        if node.box.repetition is None:
            return self._add_box(ref, node, entry_state, source)
        minimum, maximum = node.box.repetition
        if max(minimum, maximum or 0) > self._max_states:
            raise _too_many_states(self._network.name, self._max_states)
        exit_state, state = self._new_state(), entry_state
        for count in range(minimum if maximum is None else maximum):
            if count >= minimum:
                self._add_arc(state, None, exit_state, source)
            state = self._add_box(ref, node, state, source)
        self._add_arc(state, None, exit_state, source)
        if maximum is None:
            self._add_arc(self._add_box(ref, node, exit_state, source), None, exit_state, source)
        return exit_state

    def _add_box(self, ref: GraphRef, node: GraphNode, entry_state: int, source: Location) -> int:
        """Add a path for each of a box's alternatives, and return the state where they all end."""
        exit_state = self._new_state()
        if mark := node.box.mark:
            if mark.kind in CONTEXT_STARTS:
                mark = mark._replace(context_id=exit_state)
            self._add_arc(entry_state, mark, exit_state, source)
        for alternative in node.box.inputs:
            source = Location(source.path, alternative.span.shifted(node.offset))
            if isinstance(alternative, Phrase):
                operations = self._phrase_operations(alternative, node.box.output)
            else:
                operations = self._call_operations(ref, alternative, node.box.output, source)
            state = entry_state
            for count, operation in enumerate(operations, 1):
                target = exit_state if count == len(operations) else self._new_state()
                self._add_arc(state, operation, target, source)
                state = target
        return exit_state

    def _phrase_operations(self, phrase: Phrase, output: Output) -> list[Operation | None]:
        """Return an operation for each token of a phrase. The first one carries the output."""
        terms = split_literals(phrase.terms, self._alphabet)
        reads = (ReadOperation(term, () if index else output) for index, term in enumerate(terms))
        return [
            None if read.term is MetaSymbol.EPSILON and not read.output else read for read in reads
        ]

    def _call_operations(
        self, ref: GraphRef, call: SubgraphCall, output: Output, source: Location
    ) -> list[Operation | None]:
        """Return the operations of a call, after an epsilon read that writes any output.

        A call to a missing subgraph has none, so that no path crosses it.
        """
        called = self._call_graph.callee(ref, call)
        if called is None:
            if ref.source.runs_without_missing_subgraphs:
                return []
            message = f"{call.target} is not found; name its repository with --repository"
            raise UnsupportedError(f"{ref.source.format_position(source.span.start)}: {message}")
        operation = CallOperation(self._automaton_indexes[called])
        if output and not call.is_silent:
            return [ReadOperation(MetaSymbol.EPSILON, output), operation]
        return [operation]
