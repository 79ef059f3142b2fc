"""The text format of a compiled regular grammar: an AT&T file, a symbol table and a header.

A compiled grammar's arcs read character classes. The AT&T file has an arc for each character
instead, so that other tools can use it. If the grammar has several patterns (named regular
expressions), every path ends with an arc that writes its pattern's ID as `#ID`, as in figure 6 of
Piskorski et al. (2002). The start and the end of a slot, which is a named capture group, are the
output labels `@SLOT(name@` and `@SLOT)name@`.

The header is a separate JSON file with what the AT&T format cannot hold: the names of the patterns,
the character classes and the settings. A file without a header is another tool's. It is run as it
is, and is compiled here only where a minimal automaton is needed.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.core.options import Options
from grammar_ls.errors import FileError
from grammar_ls.formalisms.regular.formats.compiled import att, records
from grammar_ls.formalisms.regular.formats.compiled.att import Arc, AttMachine
from grammar_ls.formalisms.regular.formats.compiled.att_files import AttFile, read_att_file
from grammar_ls.formalisms.regular.model import characters
from grammar_ls.formalisms.regular.model.characters import CharClasses, CharSet
from grammar_ls.formalisms.regular.model.flags import parse_flag
from grammar_ls.formalisms.regular.model.multichar import MulticharSymbols
from grammar_ls.formalisms.regular.runtime.compiled import (
    SLOT_CLOSE,
    SLOT_OPEN,
    CompiledGrammar,
    CompiledPattern,
    Fsm,
    FstLabel,
    project_input,
    to_fst_label,
)
from grammar_ls.formalisms.regular.runtime.compiler import att_import
from grammar_ls.formalisms.regular.runtime.compiler.budget import Budget
from grammar_ls.formalisms.regular.runtime.compiler.nfa import FINAL, INITIAL, Nfa
from grammar_ls.text.disk import display_path
from grammar_ls.text.normalization import to_nfc

MAX_ENUMERATED_CLASS_SIZE = 1000
"""The size of the largest character class that gets an arc for each of its members.

A larger class gets arcs for its members below `END_OF_LATIN`, and one catch-all arc for the rest.
"""
END_OF_LATIN = 0x180
"""The first code point after the block Latin Extended-A."""

_SLOT_PREFIX = "@SLOT"
_SLOT_PREFIXES = (_SLOT_PREFIX + SLOT_OPEN, _SLOT_PREFIX + SLOT_CLOSE)
_CLASS_PREFIX = "@CLASS_"


class TextHeader(NamedTuple):
    """The contents of the header file."""

    grammar: CompiledGrammar
    """The compiled grammar with all its states, arcs and transducers left out."""
    epsilon: str
    """The label that the AT&T file uses for the empty word."""


def header_path(path: Path) -> Path:
    """Return the path of the header that goes with an AT&T file."""
    return path.with_name(f"{path.name}.json")


def class_labels(number: int, char_set: CharSet, multichar: MulticharSymbols) -> list[str]:
    """Return the AT&T labels that together stand for the character class with this number."""
    if characters.size(char_set) <= MAX_ENUMERATED_CLASS_SIZE:
        return [att.encode_symbol(multichar.decode(code)) for code in characters.members(char_set)]
    # The class that reaches the last code point is that of the characters no pattern mentions.
    is_default_class = char_set[-1][1] == characters.CODE_POINT_COUNT
    catch_all = att.IDENTITY if is_default_class else f"{_CLASS_PREFIX}{number}@"
    latin = characters.members(characters.below(char_set, END_OF_LATIN))
    return [*map(att.encode_symbol, latin), catch_all]


def is_catch_all(label: str) -> bool:
    """Return whether a label stands for the members of a class that have no label of their own."""
    return label in att.WILDCARDS or label.startswith(_CLASS_PREFIX)


def normalize_label(label: str) -> str:
    """Return a symbol's label as this format writes it, and any other label unchanged."""
    if not label or is_catch_all(label) or label.startswith(_SLOT_PREFIXES):
        return label
    return att.encode_symbol(att.decode_label(label))


def symbols_of(labels: Iterable[str]) -> list[str]:
    """Return the symbols that some labels stand for, leaving out all the special labels."""
    return [
        att.decode_label(label)
        for label in labels
        if label
        and not (is_catch_all(label) or label.startswith(_SLOT_PREFIXES) or parse_flag(label))
    ]


def pattern_label(pattern: CompiledPattern) -> str:
    """Return the output label that ends a pattern's paths, in a file with several patterns."""
    return f"#{pattern.id}"


# Writing


def write_text(compiled: CompiledGrammar, path: Path, epsilon: str) -> dict[Path, bytes]:
    """Serialize a grammar. Return the bytes of its AT&T file, symbol table and header by path."""
    machine = att.escape_epsilon_symbol(_to_att_machine(compiled), epsilon)
    return {
        path: att.write_machine(machine, epsilon),
        att.symbol_table_path(path): att.write_symbol_table(machine.labels, epsilon),
        header_path(path): write_header(compiled, epsilon),
    }


def write_header(compiled: CompiledGrammar, epsilon: str) -> bytes:
    """Return a header serialized as JSON: the grammar's record (see `records`) without arcs."""
    patterns = [pattern._replace(transducer=None) for pattern in compiled.patterns]
    record = records.to_record(replace(compiled, patterns=patterns, transitions=[{}], accepting={}))
    return json.dumps({**record, "epsilon": epsilon}).encode() + b"\n"


def _to_att_machine(compiled: CompiledGrammar) -> AttMachine:
    """Return the union of a grammar's acceptor and transducers, with characters as labels."""
    labels = {
        chr(number): class_labels(number, char_set, compiled.multichar)
        for number, char_set in enumerate(compiled.classes.sets)
    }
    labels[""] = [""]
    machines = list(compiled.component_machines())
    # The first machine is shared by all the patterns that have no transducer.
    owners = [None, *(pattern for pattern in compiled.patterns if pattern.transducer)]

    arcs: list[Arc] = []
    final_patterns: list[tuple[int, CompiledPattern]] = []
    # With several machines, state 0 is a new initial state with an epsilon arc to each of them.
    needs_initial_state = len(machines) > 1
    offset = 1 if needs_initial_state else 0
    for owner, machine in zip(owners, machines, strict=True):
        if owner is None and not machine.finals:
            continue
        if needs_initial_state:
            arcs.append(Arc(0, offset, "", ""))
        arcs += _expand_arcs(machine, offset, labels)
        for state in sorted(machine.finals):
            if owner:
                final_patterns.append((offset + state, owner))
            else:
                matching = (compiled.patterns[index] for index in compiled.accepting[state])
                final_patterns += [
                    (offset + state, pattern) for pattern in matching if not pattern.transducer
                ]
        offset += len(machine.transitions)

    if len(compiled.patterns) == 1:
        return AttMachine(0, arcs, {state: 0.0 for state, _ in final_patterns})
    final = offset
    arcs += [Arc(state, final, "", pattern_label(pattern)) for state, pattern in final_patterns]
    return AttMachine(0, arcs, {final: 0.0} if final_patterns else {})


def _expand_arcs(machine: Fsm, offset: int, labels: Mapping[str, list[str]]) -> Iterator[Arc]:
    """Yield a machine's arcs with each character class expanded to its AT&T `labels`.

    `offset` is added to every state number.
    """
    for source, row in enumerate(machine.transitions, offset):
        for label, target in row.items():
            input_symbol, output_symbol, weight, slot_marker = to_fst_label(label)
            is_copy = bool(input_symbol) and output_symbol == input_symbol
            outputs = [f"{_SLOT_PREFIX}{slot_marker}@"] if slot_marker else labels[output_symbol]
            for input_label in labels[input_symbol]:
                for output_label in [input_label] if is_copy else outputs:
                    yield Arc(source, offset + target, input_label, output_label, weight)


# Reading


def read_header(path: Path, files: Files) -> TextHeader | None:
    """Return the header of the AT&T file at `path`, or `None` if it has none."""
    if not files.exists(header_path(path)):
        return None
    with records.reporting_damage(display_path(header_path(path))):
        record = json.loads(files.read_bytes(header_path(path)))
        return TextHeader(records.from_record(record, display_path(path)), str(record["epsilon"]))


def default_pattern(machine: AttMachine, path: Path) -> CompiledPattern:
    """Return the one pattern of an AT&T file that has no header, which is named after the file."""
    has_effects = any(
        arc.input != arc.output or arc.weight or arc.input == att.UNKNOWN for arc in machine.arcs
    )
    return CompiledPattern(path.stem, 1, rewrites=has_effects or any(machine.finals.values()))


def read_text(path: Path, files: Files) -> CompiledGrammar | AttFile:
    """Read the grammar that `compile` wrote as AT&T text, or else another tool's file as it is."""
    header = read_header(path, files)
    att_file = read_att_file(path, files, header.epsilon if header else None)
    if header:
        budget = _budget_for(path, files.options)
        return _merge(_read_patterns(att_file.machine, header.grammar, path, budget), budget)
    has_slots = any(label.startswith(_SLOT_PREFIXES) for label in att_file.machine.labels)
    return compile_imported(att_file, files.options) if has_slots else att_file


def compile_imported(att_file: AttFile, options: Options) -> CompiledGrammar:
    """Return another tool's machine as a compiled grammar with one pattern."""
    return _merge(convert_imported(att_file, options), _budget_for(att_file.path, options))


def convert_imported(
    att_file: AttFile, options: Options, *, will_be_inverted: bool = False
) -> CompiledGrammar:
    """Return another tool's machine as the transducer of a grammar with no merged automaton yet.

    Flag diacritics are obeyed, and accents are composed, on the side that will be read.
    """
    path = att_file.path
    machine = att_file.machine.inverted() if will_be_inverted else att_file.machine
    pattern = default_pattern(machine, path)
    alphabet = symbols_of(machine.labels)
    machine = att_import.eliminate_flags(machine, _budget_for(path, options))
    machine = machine.relabeled(
        {label: to_nfc(label) for label in machine.labels if label != to_nfc(label)}
    )
    budget = _budget_for(path, options)
    machine = att_import.read_composed_characters(machine, budget)
    if will_be_inverted:
        machine = machine.inverted()

    symbols = {*map(to_nfc, alphabet), *symbols_of(machine.labels)}
    multichar = MulticharSymbols(symbols)
    singletons = map(characters.singleton, map(multichar.encode, sorted(symbols)))
    classes = CharClasses.minterms_of([*singletons, characters.UNICODE])
    skeleton = CompiledGrammar("general", False, classes, [pattern], multichar=multichar)
    return _read_patterns(machine, skeleton, path, budget)


def _budget_for(path: Path, options: Options) -> Budget:
    return Budget(options, f"{display_path(path)}: the automaton")


def _read_patterns(
    machine: AttMachine, skeleton: CompiledGrammar, path: Path, budget: Budget
) -> CompiledGrammar:
    """Give each pattern of a grammar without arcs the minimal machine of its paths in a file."""
    symbols = {"": ""} | {
        label: chr(number)
        for number, char_set in enumerate(skeleton.classes.sets)
        for label in class_labels(number, char_set, skeleton.multichar)
    }
    if att.IDENTITY in symbols:
        symbols[att.UNKNOWN] = symbols[att.IDENTITY]
    patterns = []
    for pattern in skeleton.patterns:
        end_label = pattern_label(pattern) if len(skeleton.patterns) > 1 else None
        nfa = _extract_pattern(machine, symbols, end_label, display_path(path), budget)
        patterns.append(pattern._replace(transducer=nfa.to_minimal_dfa()))
    return replace(skeleton, patterns=patterns)


def _merge(unmerged: CompiledGrammar, budget: Budget) -> CompiledGrammar:
    """Merge the patterns into one DFA, and keep only the transducers that do more than accept."""
    patterns, acceptors = [], []
    for pattern in unmerged.patterns:
        fsm = pattern.transducer
        assert fsm is not None
        only_copies = all(isinstance(label, str) for row in fsm.transitions for label in row)
        needs_transducer = pattern.rewrites or not only_copies
        patterns.append(pattern if needs_transducer else pattern._replace(transducer=None))
        acceptors.append(project_input(fsm, budget.growth_counter_for([fsm])))
    merged = replace(unmerged, patterns=patterns)
    return merged.with_merged_automaton(acceptors, budget.growth_counter_for(acceptors))


def _extract_pattern(
    machine: AttMachine,
    symbols: Mapping[str, str],
    end_label: str | None,
    file_name: str,
    budget: Budget,
) -> Nfa:
    """Return an NFA of the paths that end by writing `end_label`, or of all paths for `None`.

    `symbols` gives the symbol of the character class that each AT&T label belongs to.
    """
    nfa = Nfa(budget)
    nfa_states: dict[int, int] = {}

    def state_for(number: int) -> int:
        if number not in nfa_states:
            nfa_states[number] = nfa.add_state()
        return nfa_states[number]

    @cache
    def symbol_for(label: str) -> str:
        normalized = normalize_label(label)
        if normalized not in symbols:
            raise FileError(f"{file_name}: the label '{label}' is not a character of its alphabet")
        return symbols[normalized]

    nfa.add_arc(INITIAL, None, state_for(machine.initial))
    for source, target, input_label, output_label, weight in machine.arcs:
        if output_label.startswith(_SLOT_PREFIXES):
            label = FstLabel("", "", slot_marker=output_label[len(_SLOT_PREFIX) : -1])
            nfa.add_fst_arc(state_for(source), label, state_for(target))
        elif end_label and output_label.startswith("#") and output_label[1:].isdecimal():
            if output_label == end_label:  # The arcs that end other patterns are dropped.
                nfa.add_arc(state_for(source), None, FINAL)
        elif input_label == output_label == att.UNKNOWN:
            # One arc with the same class on both sides would copy.
            symbol, middle = symbol_for(input_label), nfa.add_state()
            nfa.add_fst_arc(state_for(source), FstLabel(symbol, "", weight), middle)
            nfa.add_fst_arc(middle, FstLabel("", symbol), state_for(target))
        else:
            label = FstLabel(symbol_for(input_label), symbol_for(output_label), weight)
            nfa.add_fst_arc(state_for(source), label, state_for(target))
    if end_label is None:
        for state, weight in machine.finals.items():
            nfa.add_fst_arc(state_for(state), FstLabel("", "", weight), FINAL)
    return nfa
