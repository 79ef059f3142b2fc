"""Follows a local grammar's paths from one token, with their variables, outputs and weights.

This is a chart parser in the manner of Earley (1970), over a recursive transition network. An arc
reads a term (a word, a class of tokens or a dictionary lookup), calls a subgraph, or is a mark,
which opens or closes a variable, a context or morphological mode. A subgraph is entered only once
for each position and set of variable bindings, so recursion of any kind terminates.

Right contexts (lookahead, from `$[` to `$]`), morphological mode (matching letter by letter, from
`$<` to `$>`) and subgraphs with weights must be explored completely before a path can continue
after them. Each of those is a nested search with a chart of its own.

A position is a point in the text, packed into an integer as `text_view.py` describes. A path's
trace is the list of the outputs that it has written.
"""

from collections.abc import Iterable
from math import inf

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.formats.dela.reader import DelaEntry
from grammar_ls.formalisms.local.model.boxes import CONTEXT_STARTS, Mark, MarkKind
from grammar_ls.formalisms.local.model.outputs import (
    EntryCapture,
    Output,
    VariableReference,
    Weight,
)
from grammar_ls.formalisms.local.model.terms import MetaSymbol
from grammar_ls.formalisms.local.runtime.chart import CallFrame, PathChart, PathItem, heaviest_paths
from grammar_ls.formalisms.local.runtime.classifier import STOP_TAG
from grammar_ls.formalisms.local.runtime.machine import Moves, RtnMachine
from grammar_ls.formalisms.local.runtime.network import Arc, Automaton, CallOperation, ReadOperation
from grammar_ls.formalisms.local.runtime.text_view import (
    BOUNDARY_STEP,
    START_POSITION,
    TOKEN_STEP,
    TextView,
)
from grammar_ls.formalisms.local.runtime.traces import EMPTY_TRACE, TraceTable
from grammar_ls.formalisms.local.runtime.variables import (
    Comparison,
    VariableBindings,
    bind_entry,
    enter_scope,
    leave_context,
    leave_scope,
)
from grammar_ls.text.normalization import to_nfc

_ALWAYS_TRUE_BETWEEN_LETTERS = (MetaSymbol.EPSILON, MetaSymbol.NO_BLANK)


class PathSearch:
    """One search for the paths of the main graph that begin at the first token of a view.

    The methods that cross an arc return the items after it, and none if the arc is blocked. Their
    parameter `by_letter` is true in morphological mode.
    """

    def __init__(
        self, machine: RtnMachine, view: TextView, deadline: Deadline, end: float = inf
    ) -> None:
        """Prepare a search in which no path goes beyond the position `end`."""
        self.traces = TraceTable()
        self._machine = machine
        self._view = view
        self._deadline = deadline
        self._end = end
        self._max_paths = machine.max_outputs
        self._active_weighted_calls: set[tuple[PathItem, bool]] = set()
        self._weighted_results: dict[tuple[PathItem, bool], list[PathItem]] = {}
        self._has_met_left_recursion = False

    def run(self) -> list[PathItem]:
        """Return the heaviest of the paths that reach the final state of the main graph."""
        start = PathItem(self._machine.network.automata[0].initial, START_POSITION)
        return heaviest_paths(self._explore(start, by_letter=False))

    def run_from_space(self) -> list[PathItem]:
        """Return the paths that `run` does, but starting before the first token's white space."""
        trace = self.traces.append(
            EMPTY_TRACE, (0, None)
        )  # Like a left context, it sets the start.
        start = PathItem(self._machine.network.automata[0].initial, position=0, trace=trace)
        return heaviest_paths(self._explore(start, by_letter=False))

    def _explore(
        self, start: PathItem, by_letter: bool, until: MarkKind | None = None
    ) -> list[PathItem]:
        """Return the paths from an item to the end of its graph, or to just past a mark `until`."""
        machine, view = self._machine, self._view
        chart = self._new_chart(start)
        after_mark = []
        for frame, path in chart:
            self._deadline.check()
            self._on_item(path)
            closure = machine.tables.epsilon_closure(path.state)
            if closure.is_final:
                frame.completed.append(path)
                for caller_frame, caller, arc in frame.callers:
                    chart.add(caller_frame, self._return_from_call(caller, arc, path))
            if not closure.reads and not closure.others:
                continue

            lookahead = (
                machine.letter_matcher.next_letter(view, path.position)
                if by_letter
                else view.symbol_at(path.position)
            )
            reads, others = self._moves(path, lookahead)
            successors: list[PathItem] = []
            for arc, term_id, length in reads:
                successors += self._read(path, arc, term_id, length, by_letter)
            for arc in others:
                operation = arc.operation
                if isinstance(operation, CallOperation):
                    successors += self._call(chart, frame, path, arc, by_letter)
                elif isinstance(operation, ReadOperation):
                    successors += self._cross_gap_term(path, arc, lookahead)
                elif operation and operation.kind is not until:
                    successors += self._cross_mark(path, arc, operation, by_letter)
                elif frame is chart.root:
                    after_mark.append(path._replace(state=arc.target))
            for successor in successors:
                chart.add(frame, successor)
        return after_mark if until else chart.root.completed

    def _new_chart(self, start: PathItem) -> PathChart:
        return PathChart(start, self._max_paths, self._end)

    def _on_item(self, path: PathItem) -> None:
        """Do nothing. The debugger overrides this to see how far the paths get."""

    def _moves(self, path: PathItem, lookahead: int | str) -> Moves:
        return self._machine.moves(path.state, lookahead, self._deadline)

    # Calls

    def _callee(self, arc: Arc) -> Automaton:
        assert isinstance(arc.operation, CallOperation)
        return self._machine.network.automata[arc.operation.automaton]

    def _call(
        self, chart: PathChart, frame: CallFrame, path: PathItem, arc: Arc, by_letter: bool
    ) -> list[PathItem]:
        """Enter a subgraph, and return the items after the call that are known already.

        The remaining items are added to the chart when further paths of the subgraph complete.
        """
        callee = self._callee(arc)
        initial = PathItem(callee.initial, path.position, callee_bindings(callee, path.bindings))
        # A left-recursive call of a weighted graph shares the chart, or the nesting would not end.
        if (
            callee in self._machine.weighted_automata
            and (initial, by_letter) not in self._active_weighted_calls
        ):
            completed = self._explore_weighted(initial, by_letter)
        else:
            self._has_met_left_recursion |= callee in self._machine.weighted_automata
            callee_frame = chart.enter(initial)
            callee_frame.callers.append((frame, path, arc))
            completed = callee_frame.completed
        return [self._return_from_call(path, arc, inner) for inner in completed]

    def _explore_weighted(self, initial: PathItem, by_letter: bool) -> list[PathItem]:
        """Explore a subgraph with weights completely, and return only its heaviest paths."""
        call = (initial, by_letter)
        # With left recursion, the result depends on which other calls are active.
        if call not in self._weighted_results or self._has_met_left_recursion:
            self._active_weighted_calls.add(call)
            self._weighted_results[call] = heaviest_paths(self._explore(initial, by_letter))
            self._active_weighted_calls.remove(call)
        return self._weighted_results[call]

    def _return_from_call(self, caller: PathItem, arc: Arc, inner: PathItem) -> PathItem:
        """Combine a caller's item with a completed path of the subgraph that it called.

        The result has the caller's weight, since a weight counts only within its own graph.
        """
        if caller.bindings is None or inner.bindings is None:
            return PathItem(arc.target, inner.position, None)
        bindings = inner.bindings
        if bindings and not self._callee(arc).has_global_variables:
            bindings = leave_scope(caller.bindings, bindings)
        trace = self.traces.concatenate(caller.trace, inner.trace)
        return PathItem(arc.target, inner.position, bindings, trace, caller.weight)

    # Terms

    def _read(
        self, path: PathItem, arc: Arc, term_id: int, length: int, by_letter: bool
    ) -> list[PathItem]:
        """Cross an arc whose term reads `length` tokens, or some letters if `by_letter`."""
        machine = self._machine
        assert isinstance(arc.operation, ReadOperation)
        output = arc.operation.output if machine.has_outputs else ()
        successors: list[PathItem] = []
        if by_letter:
            start = path.position
            readings = machine.letter_matcher.read(term_id, self._view, start, self._deadline)
            for end, entry in readings:
                successors += self._write(path, arc, _as_capture(output, entry), start, end, entry)
            return successors

        start = path.position | BOUNDARY_STEP  # After any white space before the token.
        end = (path.position // TOKEN_STEP + length) * TOKEN_STEP
        if not output:
            return [PathItem(arc.target, end, path.bindings, path.trace, path.weight)]
        if not any(isinstance(part, EntryCapture) for part in output):
            return self._write(path, arc, output, start, end)
        # A capture forks the path for each dictionary entry that fits the mask.
        self._view.symbol_at(end)  # This records that the result depends on all these tokens.
        entries = machine.lexicon.entries(to_nfc(self._view.join([(start, end)])))
        matching: Iterable[DelaEntry | None] = machine.classifier.matching_entries(term_id, entries)
        for entry in matching or [None]:
            successors += self._write(path, arc, output, start, end, entry)
        return successors

    def _cross_gap_term(self, path: PathItem, arc: Arc, lookahead: int | str) -> list[PathItem]:
        """Cross an arc whose term reads no token, but at most the space between two."""
        operation = arc.operation
        assert isinstance(operation, ReadOperation)
        term, position = operation.term, path.position
        assert isinstance(term, MetaSymbol)
        is_blank = term is MetaSymbol.BLANK
        if isinstance(lookahead, str):
            is_allowed = lookahead == " " if is_blank else term in _ALWAYS_TRUE_BETWEEN_LETTERS
        else:
            gap = self._machine.symbol_table.symbols[lookahead].gap
            after_space = bool(position & BOUNDARY_STEP)
            reads_space = is_blank and gap.has_space and not after_space
            is_allowed = reads_space or gap.satisfies(term, after_space)
        if not is_allowed:
            return []
        end = position | BOUNDARY_STEP if is_blank else position
        output = operation.output if self._machine.has_outputs else ()
        return self._write(path, arc, output, position, end)

    def _write(
        self,
        path: PathItem,
        arc: Arc,
        output: Output,
        start: int,
        end: int,
        entry: DelaEntry | None = None,
    ) -> list[PathItem]:
        """Apply the output of an arc that has read from `start` to `end`, unless a test fails."""
        _, _, bindings, trace, weight = path
        if output and bindings is not None:
            for part in output:
                if isinstance(part, Weight):
                    weight = part.value
                elif isinstance(part, EntryCapture) and entry:
                    bindings = bind_entry(bindings, part.variable, entry)
            evaluated = self._machine.variables.evaluate_output(bindings, output, start, self._view)
            if evaluated is None or not all(map(self._holds, evaluated.comparisons)):
                return []
            bindings, pieces, _ = evaluated
            if pieces:
                # Only outputs that are merged into the text need their position. Otherwise 0 is
                # stored, so that more paths have equal traces and share an item.
                position = start if self._machine.merges_outputs else 0
                trace = self.traces.append(trace, (position, pieces))
        return [PathItem(arc.target, end, bindings, trace, weight)]

    def _holds(self, comparison: Comparison) -> bool:
        holds, left, right = comparison
        return holds(self._view.join(left), self._view.join(right))

    # Marks

    def _cross_mark(self, path: PathItem, arc: Arc, mark: Mark, by_letter: bool) -> list[PathItem]:
        """Cross an arc that opens or closes a variable, a context or morphological mode."""
        path = path._replace(state=arc.target)
        after_space = path.position if by_letter else path.position | BOUNDARY_STEP
        if mark.variable:
            if path.bindings is None or not self._machine.has_outputs:
                return [path]
            position = after_space if mark.kind is MarkKind.INPUT_VARIABLE_START else path.position
            is_global = self._machine.network.automaton_of(arc.target).has_global_variables
            bindings = self._machine.variables.apply_mark(path.bindings, mark, position, is_global)
            return [path._replace(bindings=bindings)]
        if by_letter:
            return []  # Unitex allows no other mark in morphological mode.
        if mark.kind is MarkKind.LEFT_CONTEXT:
            trace = self.traces.append(path.trace, (after_space, None))
            return [path._replace(position=after_space, trace=trace)]
        if mark.kind is MarkKind.MORPHOLOGY_START:
            return self._cross_morphological_mode(path._replace(position=after_space))
        if mark.kind in CONTEXT_STARTS:
            return self._cross_right_context(path, is_positive=mark.kind is MarkKind.CONTEXT_START)
        return []  # The mark closes something that was never opened.

    def _cross_morphological_mode(self, path: PathItem) -> list[PathItem]:
        """Return the heaviest paths from `$<` to a `$>` that falls between two tokens."""
        text, offset = self._view.text, self._view.offset(path.position)
        if offset == len(text) or text.startswith(STOP_TAG, offset):
            return []
        exits = self._explore(path, by_letter=True, until=MarkKind.MORPHOLOGY_STOP)
        return heaviest_paths([item for item in exits if not item.position % BOUNDARY_STEP])

    def _cross_right_context(self, path: PathItem, is_positive: bool) -> list[PathItem]:
        """Test a right context, and if it holds continue after its `$]` at the same position."""
        start = PathItem(path.state, path.position, path.bindings)
        matches = self._explore(start, by_letter=False, until=MarkKind.CONTEXT_STOP)
        if bool(matches) != is_positive:
            return []
        bindings = path.bindings
        if matches and bindings is not None:
            longest = max(matches, key=lambda item: (item.bindings is not None, item.position))
            inner = longest.bindings
            bindings = None if inner is None else leave_context(bindings, inner)
        states = self._machine.tables.states_after_context(path.state)
        return [path._replace(state=state, bindings=bindings) for state in states]


def callee_bindings(
    callee: Automaton, bindings: VariableBindings | None
) -> VariableBindings | None:
    """Return the bindings with which a call of a subgraph begins."""
    return enter_scope(bindings) if bindings and not callee.has_global_variables else bindings


def _as_capture(output: Output, entry: DelaEntry | None) -> Output:
    """Turn an output of just `$v$` into a capture of the dictionary entry that was read.

    That is its meaning on a dictionary lookup in morphological mode. Any other output is returned
    unchanged.
    """
    if entry and len(output) == 1:
        (part,) = output
        if isinstance(part, VariableReference) and not part.field:
            return (EntryCapture(part.name),)
    return output
