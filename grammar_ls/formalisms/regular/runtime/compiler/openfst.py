"""Applies a regular grammar's transducer operators, using OpenFst through the optional pynini.

These are the cross product, composition, adding a weight in the tropical semiring, and compiling a
context-dependent rewrite rule (Mohri and Sproat 1996).
"""

import math
from collections.abc import Container, Sequence
from typing import Any

from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.regular.model.characters import CharClasses, size
from grammar_ls.formalisms.regular.model.expressions import MISSING_OPENFST_MESSAGE
from grammar_ls.formalisms.regular.runtime.compiled import Fsm, FstLabel, to_fst_label
from grammar_ls.formalisms.regular.runtime.compiler.nfa import FINAL, INITIAL, Nfa
from grammar_ls.formalisms.regular.runtime.compiler.terms import Operation

# OpenFst's weights are 32-bit floats, which have about this many significant digits.
WEIGHT_DIGITS = 7


def import_pynini(subject: str) -> Any:
    """Return the module `pynini`, or raise an error about `subject` if it is not installed."""
    try:
        import pynini
    except ImportError:
        raise UnsupportedError(f"{subject}: {MISSING_OPENFST_MESSAGE}") from None
    return pynini


def weight_to_float(weight: object) -> float:
    """Convert an OpenFst weight to a float, rounded to the precision that OpenFst has."""
    return float(f"{float(str(weight)):.{WEIGHT_DIGITS}g}")


def apply_transducer_operator(
    operation: Operation, operands: Sequence[Fsm], classes: CharClasses, nfa: Nfa
) -> None:
    """Apply an operator to the machines of its operands, and write the result into an empty NFA.

    Labels are character classes, and an arc copies the character that it reads if its input and its
    output are the same class. Optimising could move an output label to another arc, so OpenFst is
    not asked to optimise the result. An arc that writes any member of a class must not become such
    a copy, so it reads nothing.
    """
    pynini = import_pynini(operation.position)
    large_classes = {
        chr(number) for number, members in enumerate(classes.sets) if size(members) > 1
    }
    fsts = [_to_openfst(pynini, operand, large_classes) for operand in operands]

    def cross() -> Any:
        source, target = fsts[:2]
        if all(large_classes.isdisjoint(row) for row in operands[1].transitions):
            return pynini.cross(source, target)
        return pynini.cross(source, "") + pynini.cross("", target)

    match operation.operator:
        case "CROSS":
            result = cross()
        case "COMPOSE":
            result = pynini.compose(*fsts)
        case "WEIGHT":
            result = pynini.accep("", weight=operation.weight) + fsts[0]
        case _:  # REWRITE, which is obligatory and applies from left to right.
            left, right, sigma_star = fsts[2:]
            result = pynini.cdrewrite(cross(), left, right, sigma_star, direction="ltr", mode="obl")
    _copy_into_nfa(result, nfa)


def _to_openfst(pynini: Any, machine: Fsm, large_classes: Container[str]) -> Any:
    """Convert a machine. An arc that replaces a symbol by a large class becomes two arcs."""
    fst = pynini.Fst()
    fst.add_states(len(machine.transitions))
    fst.set_start(0)
    for state, row in enumerate(machine.transitions):
        for label, target in row.items():
            read, written, weight, _ = to_fst_label(label)
            if written in large_classes and read not in ("", written):
                middle = fst.add_state()
                fst.add_arc(middle, pynini.Arc(0, _to_number(written), 0, target))
                written, target = "", middle
            fst.add_arc(state, pynini.Arc(_to_number(read), _to_number(written), weight, target))
    for state in machine.finals:
        fst.set_final(state)
    return fst


def _copy_into_nfa(fst: Any, nfa: Nfa) -> None:
    """Copy an OpenFst transducer. A final weight becomes a weighted arc to the final state."""
    states = [nfa.add_state() for _ in fst.states()]
    if fst.start() >= 0:
        nfa.add_arc(INITIAL, None, states[fst.start()])
    for state in fst.states():
        for arc in fst.arcs(state):
            weight = weight_to_float(arc.weight)
            label = FstLabel(_to_symbol(arc.ilabel), _to_symbol(arc.olabel), weight)
            nfa.add_fst_arc(states[state], label, states[arc.nextstate])
        if (final_weight := weight_to_float(fst.final(state))) != math.inf:
            nfa.add_fst_arc(states[state], FstLabel("", "", final_weight), FINAL)


def _to_number(symbol: str) -> int:
    """Return OpenFst's label for a symbol. It reserves 0 for epsilon."""
    return ord(symbol) + 1 if symbol else 0


def _to_symbol(number: int) -> str:
    return chr(number - 1) if number else ""
