"""Applies the operations of `grammar-ls fsm` to weighted machines, using OpenFst through pynini."""

import math
from collections.abc import Sequence
from multiprocessing import get_context
from multiprocessing.connection import Connection
from typing import Any

from grammar_ls.core.deadline import Deadline
from grammar_ls.errors import GrammarLsError, UnsupportedError
from grammar_ls.formalisms.regular.formats.compiled.att import WILDCARDS, Arc, AttMachine
from grammar_ls.formalisms.regular.runtime.compiler.openfst import import_pynini, weight_to_float
from grammar_ls.process_setup import exit_with_parent

_ARC_TYPES = {"tropical": "standard", "log": "log"}
"""OpenFst's arc type for each semiring."""


def apply_operation(
    operation: str, operands: Sequence[AttMachine], semiring: str, deadline: Deadline
) -> AttMachine:
    """Return the result of an operation on one or two machines.

    Some weighted automata have no deterministic equivalent, and OpenFst searches for one for ever.
    So the work is done in a child process, which is killed at the deadline.
    """
    context = get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(
        target=_run_in_child, args=(operation, operands, semiring, sender), daemon=True
    )
    process.start()
    sender.close()
    try:
        if not receiver.poll(deadline.remaining):
            raise deadline.timeout_error("this automaton may have no deterministic equivalent")
        result: AttMachine | GrammarLsError = receiver.recv()
    except EOFError:
        raise UnsupportedError(
            f"{operation}: OpenFst gave up, perhaps for lack of memory"
        ) from None
    finally:
        process.kill()
    if isinstance(result, GrammarLsError):
        raise result
    return result


def _run_in_child(
    operation: str, operands: Sequence[AttMachine], semiring: str, sender: Connection
) -> None:
    """Apply an operation, and send its result or its error to the parent process."""
    exit_with_parent()
    try:
        fsts = _OpenFstOperands(import_pynini("fsm"), operands, _ARC_TYPES[semiring])
        sender.send(fsts.apply(operation))
    except GrammarLsError as failure:
        sender.send(failure)


class _OpenFstOperands:
    """The operands as OpenFst transducers, with one numbering of all their labels."""

    def __init__(self, pynini: Any, operands: Sequence[AttMachine], arc_type: str) -> None:
        self._pynini = pynini
        self._arc_type = arc_type
        self._labels = ["", *sorted({label for operand in operands for label in operand.labels})]
        self._label_numbers = {label: number for number, label in enumerate(self._labels)}
        self._fsts = list(map(self._to_openfst, operands))

    def apply(self, operation: str) -> AttMachine:
        """Return the result of an operation. Raises `UnsupportedError` if OpenFst rejects it."""
        try:
            return self._from_openfst(self._compute(operation, self._fsts[0], self._fsts[-1]))
        except self._pynini.FstOpError:
            cause = "a transducer must give each input one output"
            raise UnsupportedError(f"{operation}: OpenFst cannot do this; {cause}") from None

    def _compute(self, operation: str, first: Any, second: Any) -> Any:
        pynini = self._pynini
        if operation in ("intersect", "difference", "complement"):
            self._require_acceptors(operation)
        match operation:
            case "determinize":
                return self._determinize(first)
            case "minimize":
                return self._minimize(first)
            case "remove-epsilon":
                return first.rmepsilon()
            case "trim":
                return first.connect()
            case "compose":
                return pynini.compose(first, second)
            case "intersect":
                return pynini.intersect(first, second)
            case "union":
                return pynini.union(first, second)
            case "difference":
                return pynini.difference(first, self._unweighted_dfa(second))
            case "complement":
                return pynini.difference(self._sigma_star(), self._unweighted_dfa(first))
        # The local extension is a rewrite rule whose contexts are empty.
        no_context = pynini.accep("", arc_type=self._arc_type)
        return pynini.cdrewrite(first, no_context, no_context, self._sigma_star())

    def _require_acceptors(self, operation: str) -> None:
        acceptor = self._pynini.ACCEPTOR
        if any(fst.properties(acceptor, True) != acceptor for fst in self._fsts):
            raise UnsupportedError(f"{operation} takes acceptors, not transducers")

    def _determinize(self, fst: Any) -> Any:
        """Determinize on the input side, or on input-output pairs if some arc has a wildcard.

        The first may delay an output to a later arc, where it would pair with another input.
        """
        if self._label_numbers.keys().isdisjoint(WILDCARDS):
            return self._pynini.determinize(fst.rmepsilon())
        encoder = self._pynini.EncodeMapper(self._arc_type, encode_labels=True)
        return self._pynini.determinize(fst.rmepsilon().encode(encoder)).decode(encoder)

    def _minimize(self, fst: Any) -> Any:
        """Minimize a transducer as an acceptor of input-output pairs.

        Unlike OpenFst's ordinary determinization, this allows several outputs for one input.
        """
        encoder = self._pynini.EncodeMapper(self._arc_type, encode_labels=True)
        encoded = self._pynini.determinize(fst.rmepsilon().encode(encoder))
        return encoded.minimize().decode(encoder)

    def _unweighted_dfa(self, fst: Any) -> Any:
        """Return a deterministic acceptor without weights, as OpenFst's difference requires.

        It is determinized in the tropical semiring, because the log semiring would sum over the
        paths and so bring weights back.
        """
        pynini, is_log = self._pynini, self._arc_type == "log"
        tropical = pynini.arcmap(fst, map_type="to_std") if is_log else fst
        unweighted = pynini.arcmap(tropical, map_type="rmweight")
        dfa = pynini.determinize(unweighted.rmepsilon())
        return pynini.arcmap(dfa, map_type="to_log") if is_log else dfa

    def _sigma_star(self) -> Any:
        """Return the acceptor of every string over the labels of the operands."""
        loops = [Arc(0, 0, label, label) for label in self._labels[1:]]
        return self._to_openfst(AttMachine(0, loops, {0: 0.0}))

    def _to_openfst(self, machine: AttMachine) -> Any:
        pynini = self._pynini
        fst = pynini.Fst(self._arc_type)
        endpoints = (state for arc in machine.arcs for state in (arc.source, arc.target))
        numbers = dict.fromkeys([machine.initial, *endpoints, *machine.finals])
        states = {number: fst.add_state() for number in numbers}
        fst.set_start(states[machine.initial])
        for source, target, input_label, output_label, weight in machine.arcs:
            labels = self._label_numbers[input_label], self._label_numbers[output_label]
            arc_weight = pynini.Weight(fst.weight_type(), weight)
            fst.add_arc(states[source], pynini.Arc(*labels, arc_weight, states[target]))
        for state, weight in machine.finals.items():
            fst.set_final(states[state], pynini.Weight(fst.weight_type(), weight))
        return fst

    def _from_openfst(self, fst: Any) -> AttMachine:
        arcs = []
        for state in fst.states():
            for arc in fst.arcs(state):
                labels = self._labels[arc.ilabel], self._labels[arc.olabel]
                arcs.append(Arc(state, arc.nextstate, *labels, weight_to_float(arc.weight)))
        weights = {state: weight_to_float(fst.final(state)) for state in fst.states()}
        finals = {state: weight for state, weight in weights.items() if weight != math.inf}
        # The AT&T format cannot express an initial state that is not final and has no arcs. Such a
        # machine accepts nothing, so return the empty machine.
        initial = fst.start()
        is_empty = initial not in finals and not any(arc.source == initial for arc in arcs)
        return AttMachine(0, [], {}) if is_empty else AttMachine(initial, arcs, finals)
