"""Converts a compiled regular grammar to and from a record: plain dictionaries and lists.

Every stored format is built on the record. A record refers to character classes, states and
patterns (named regular expressions) by their indices. A stored file may be damaged, so reading
checks every index. The keys are:

* `version`: the lowest version of the format that can hold the grammar.
* `symbols`: the multi-character symbols, sorted. Version 2 added it, and it is absent if empty.
* `input`: the input type, which is general, scanner or tokens.
* `ambiguities`: whether a final state lists every matching pattern, or only the first by priority.
* `classes`: the half-open ranges of code points in each character class.
* `patterns`: each pattern's `name`, `id` and `transducer` (or `None`), and `rewrites`, which says
  whether its matches report the transducer's output and weight.
* `arcs`: for each state of the grammar's DFA, a flat list in which classes and targets alternate.
* `accepting`: pairs of a final state of that DFA and the patterns that match there.
* `features`: for a grammar over tokens, the values that it mentions of each feature; else `None`.
* `scanner`: the record of the grammar that splits a text into tokens, or `None`.

A transducer has two keys. Its `arcs` holds, for each state, a list of tuples (input class, output
class, weight, slot marker, target). A slot marker opens or closes a slot, which is a named capture
group. Its `finals` is a plain list of states, since a transducer belongs to only one pattern.
"""

import math
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from grammar_ls.automata.dfa import Dfa
from grammar_ls.errors import FileError, UnsupportedError
from grammar_ls.formalisms.regular.model.characters import (
    CODE_POINT_COUNT,
    CharClasses,
    CharSet,
    merge_ranges,
)
from grammar_ls.formalisms.regular.model.multichar import MulticharSymbols
from grammar_ls.formalisms.regular.runtime.compiled import (
    CompiledGrammar,
    CompiledPattern,
    Fsm,
    FstLabel,
    Label,
    simplify_label,
    to_fst_label,
)
from grammar_ls.formalisms.regular.runtime.token_encoding import FORM, TokenEncoding

VERSION = 2

Record = dict[str, Any]

_EPSILON_NUMBER = -1
"""The class number that stands for epsilon in a transducer's arc."""
_MALFORMED_DATA_ERRORS = (
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    ArithmeticError,
    RecursionError,
    zlib.error,
)


@contextmanager
def reporting_damage(file_name: str) -> Iterator[None]:
    """Turn any exception that malformed data can cause into a `FileError` that names the file."""
    try:
        yield
    except _MALFORMED_DATA_ERRORS:
        message = f"{file_name}: this compiled automaton is damaged; compile it again"
        raise FileError(message) from None


def check_version(version: object, file_name: str) -> None:
    """Raise `UnsupportedError` unless a file has this version of the format or an earlier one."""
    if str(version) not in map(str, range(1, VERSION + 1)):
        raise UnsupportedError(f"{file_name}: it has format version {version}; update grammar-ls")


# Writing


def to_record(compiled: CompiledGrammar) -> Record:
    """Return the record of a compiled grammar."""
    return {
        "version": 2 if compiled.multichar else 1,
        **({"symbols": compiled.multichar.names} if compiled.multichar else {}),
        "input": compiled.input_type,
        "ambiguities": compiled.keeps_ambiguities,
        "classes": compiled.classes.sets,
        "patterns": [
            {
                "name": name,
                "id": pattern_id,
                "rewrites": rewrites,
                "transducer": _transducer_to_record(transducer) if transducer else None,
            }
            for name, pattern_id, transducer, rewrites in compiled.patterns
        ],
        "arcs": [
            [number for symbol, target in row.items() for number in (ord(symbol), target)]
            for row in compiled.transitions
        ],
        "accepting": sorted(compiled.accepting.items()),
        "features": compiled.token_encoding.values if compiled.token_encoding else None,
        "scanner": to_record(compiled.scanner) if compiled.scanner else None,
    }


def _transducer_to_record(machine: Fsm) -> Record:
    def class_number(symbol: str) -> int:
        return ord(symbol) if symbol else _EPSILON_NUMBER

    def arc_record(label: Label, target: int) -> tuple[int, int, float, str, int]:
        input_symbol, output_symbol, weight, slot_marker = to_fst_label(label)
        return class_number(input_symbol), class_number(output_symbol), weight, slot_marker, target

    return {
        "arcs": [[arc_record(*arc) for arc in row.items()] for row in machine.transitions],
        "finals": sorted(machine.finals),
    }


# Reading


def from_record(record: Mapping[str, Any], file_name: str) -> CompiledGrammar:
    """Return the compiled grammar that a record describes. `file_name` is for error messages.

    A malformed record raises built-in exceptions, so call this inside `reporting_damage`.
    """
    check_version(record["version"], file_name)
    sets = list(map(_read_char_set, record["classes"]))
    symbols = {number: chr(number) for number in range(len(sets))}
    patterns = [_read_pattern(pattern, symbols) for pattern in record["patterns"]]
    state_count = len(record["arcs"])
    transitions = [
        {
            symbols[number]: _checked_index(target, state_count)
            for number, target in zip(flat_arcs[::2], flat_arcs[1::2], strict=True)
        }
        for flat_arcs in record["arcs"]
    ]
    accepting = {
        _checked_index(state, state_count): tuple(
            _checked_index(index, len(patterns)) for index in indices
        )
        for state, indices in record["accepting"]
    }
    features = {
        feature: list(map(str, values)) for feature, values in (record["features"] or {}).items()
    }

    max_patterns_per_state = len(patterns) if record["ambiguities"] else 1
    is_consistent = (
        state_count > 0
        and all(0 < len(indices) <= max_patterns_per_state for indices in accepting.values())
        and all(sets)
        and (not features or FORM in features)
    )
    if not is_consistent:
        raise ValueError
    return CompiledGrammar(
        str(record["input"]),
        bool(record["ambiguities"]),
        CharClasses(sets),
        patterns,
        transitions,
        accepting,
        TokenEncoding(features) if features else None,
        from_record(record["scanner"], file_name) if record["scanner"] else None,
        MulticharSymbols(map(str, record.get("symbols", ()))),
    )


def _read_char_set(ranges: Any) -> CharSet:
    return merge_ranges(
        (_checked_index(start, CODE_POINT_COUNT), _checked_index(end, CODE_POINT_COUNT + 1))
        for start, end in ranges
    )


def _read_pattern(record: Mapping[str, Any], symbols: Mapping[int, str]) -> CompiledPattern:
    transducer = record["transducer"] and _read_transducer(record["transducer"], symbols)
    return CompiledPattern(
        str(record["name"]), int(record["id"]), transducer, bool(record["rewrites"])
    )


def _read_transducer(record: Mapping[str, Any], symbols: Mapping[int, str]) -> Fsm:
    symbols = {**symbols, _EPSILON_NUMBER: ""}
    state_count = len(record["arcs"])
    transitions = []
    for arcs in record["arcs"]:
        row = {}
        for input_class, output_class, weight, slot_marker, target in arcs:
            label = FstLabel(
                symbols[input_class],
                symbols[output_class],
                _checked_weight(weight),
                str(slot_marker),
            )
            row[simplify_label(label)] = _checked_index(target, state_count)
        transitions.append(row)
    finals = frozenset(_checked_index(state, state_count) for state in record["finals"])
    return Dfa(transitions, finals)


def _checked_index(number: object, count: int) -> int:
    if type(number) is not int or not 0 <= number < count:
        raise ValueError
    return number


def _checked_weight(weight: float) -> float:
    if not math.isfinite(weight):
        raise ValueError
    return float(weight)
