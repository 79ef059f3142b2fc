"""Reads and writes the AT&T text format of finite-state machines, as OpenFst and foma use it.

An arc is a line `source target input output [weight]`, and a final state is a line
`state [weight]`. An acceptor's arcs may have one label instead of two. The initial state is the one
that the first line begins with.
"""

import math
import re
from collections.abc import Container, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from grammar_ls.errors import FileError
from grammar_ls.text.pages import split_lines

EPSILON = "@0@"
IDENTITY = "@_IDENTITY_SYMBOL_@"
"""The label that stands for any character which the file does not otherwise mention."""

COMMON_EPSILONS = (EPSILON, "<eps>", "<epsilon>", "@_EPSILON_SYMBOL_@", "EPS")
"""The labels that various tools use for epsilon."""

_WHITE_SPACE_LABELS = {" ": "@_SPACE_@", "\t": "@_TAB_@"}
_WHITE_SPACE_BY_LABEL = {label: character for character, label in _WHITE_SPACE_LABELS.items()}
_CODE_POINT_LABEL = re.compile(r"@U\+(10[0-9A-F]{4}|[0-9A-F]{4,5})@")


class Arc(NamedTuple):
    """An arc of an AT&T file. Its labels are as the file has them, except that epsilon is ""."""

    source: int
    target: int
    input: str
    output: str
    weight: float = 0.0


class AttMachine(NamedTuple):
    """A weighted acceptor or transducer, as an AT&T file lists it."""

    initial: int
    arcs: list[Arc]
    finals: dict[int, float]
    """The weight of each final state."""
    has_acceptor_format: bool = False
    """Whether the file had one label on each arc, and not two."""

    @property
    def labels(self) -> list[str]:
        """All the input and output labels apart from epsilon, sorted."""
        return sorted({label for arc in self.arcs for label in (arc.input, arc.output) if label})


# Labels


def encode_character(character: str) -> str:
    """Return the label of a character, which escapes white space and unprintable characters."""
    if character in _WHITE_SPACE_LABELS:
        return _WHITE_SPACE_LABELS[character]
    return character if character.isprintable() else _code_point_label(character)


def _code_point_label(character: str) -> str:
    return f"@U+{ord(character):04X}@"


def decode_character(label: str) -> str | None:
    """Return the character that a label stands for, or `None` if it is not a single character."""
    if match := _CODE_POINT_LABEL.fullmatch(label):
        return chr(int(match[1], 16))
    return label if len(label) == 1 else _WHITE_SPACE_BY_LABEL.get(label)


def decode_characters(labels: Iterable[str]) -> Iterator[str]:
    """Yield the characters that some labels stand for, skipping any other labels."""
    return filter(None, map(decode_character, labels))


def normalize_label(label: str) -> str:
    """Return the canonical form of a character's label, and any other label unchanged."""
    return encode_character(character) if (character := decode_character(label)) else label


def escape_epsilon_character(machine: AttMachine, epsilon: str) -> AttMachine:
    """Escape the character that is also the epsilon label, so that it is not read as epsilon.

    If the epsilon label is `0`, for example, the character 0 is relabelled `@U+0030@`.
    """
    if len(epsilon) != 1:
        return machine
    escapes = {epsilon: _code_point_label(epsilon)}
    arcs = [
        arc._replace(
            input=escapes.get(arc.input, arc.input), output=escapes.get(arc.output, arc.output)
        )
        for arc in machine.arcs
    ]
    return machine._replace(arcs=arcs)


# Writing


def write_machine(machine: AttMachine, epsilon: str, *, as_acceptor: bool = False) -> bytes:
    """Return a machine serialized as AT&T text, with `epsilon` as the label of the empty word.

    The lines of the initial state come first, since that is how the format identifies that state.
    With `as_acceptor`, each arc is written with its input label only.
    """
    # Each line is a state, the fields that only an arc has, and a weight.
    lines: list[tuple[int, list[int | str], float]] = []
    for source, target, input_label, output_label, weight in machine.arcs:
        arc_fields: list[int | str] = [target, input_label or epsilon]
        if not as_acceptor:
            arc_fields.append(output_label or epsilon)
        lines.append((source, arc_fields, weight))
    lines += [(state, [], weight) for state, weight in machine.finals.items()]
    lines.sort(key=lambda line: (line[0] != machine.initial, not line[1]))
    return "".join(_format_line(*line) for line in lines).encode()


def _format_line(state: int, arc_fields: list[int | str], weight: float) -> str:
    weight_field = [f"{weight:.7g}"] if weight else []
    return "\t".join(map(str, [state, *arc_fields, *weight_field])) + "\n"


def write_symbol_table(labels: Iterable[str], epsilon: str) -> bytes:
    """Return the symbol table that OpenFst needs to number the labels. Epsilon is number 0."""
    lines = (f"{label}\t{number}\n" for number, label in enumerate([epsilon, *labels]))
    return "".join(lines).encode()


def symbol_table_path(path: Path) -> Path:
    """Return the path of the symbol table that goes with an AT&T file."""
    return path.with_name(f"{path.name}.syms")


# Reading


def read_machine(
    text: str, file_name: str, epsilons: Container[str], *, as_acceptor: bool = False
) -> AttMachine:
    """Parse an AT&T file, reading each label in `epsilons` as the empty word.

    A line of four fields may be a transducer's arc or a weighted acceptor's. It is read as an
    acceptor's arc only with `as_acceptor`, or if some other line has three fields.
    """
    lines = [
        (line_number, line.split("\t") if "\t" in line else line.split())
        for line_number, line in enumerate(split_lines(text), 1)
        if line.strip()
    ]
    is_acceptor = as_acceptor or any(len(fields) == 3 for _, fields in lines)
    weight_index = 3 if is_acceptor else 4
    arcs, finals = [], {}
    for line_number, fields in lines:
        # Trim each field, but keep one that is only spaces: foma labels the space character so.
        fields = [field.strip(" ") or field for field in fields if field]
        try:
            if len(fields) <= 2:
                finals[_parse_state(fields[0])] = _parse_weight(fields[1:])
            else:
                labels = ["" if label in epsilons else label for label in fields[2:weight_index]]
                source, target = _parse_state(fields[0]), _parse_state(fields[1])
                weight = _parse_weight(fields[weight_index:])
                arcs.append(Arc(source, target, labels[0], labels[-1], weight))
        except ValueError:
            message = "a line must be 'source target input output [weight]' or 'state [weight]'"
            raise FileError(f"{file_name}:{line_number}: {message}") from None
    initial = int(lines[0][1][0]) if lines else 0
    return AttMachine(initial, arcs, finals, has_acceptor_format=is_acceptor)


def _parse_state(field: str) -> int:
    if not field.isdecimal():
        raise ValueError
    return int(field)


def _parse_weight(remaining_fields: list[str]) -> float:
    """Return the weight that ends a line, or 0. Raises `ValueError` if it is bad or not last."""
    (weight,) = map(float, remaining_fields or ["0"])
    if math.isnan(weight):
        raise ValueError
    return weight
