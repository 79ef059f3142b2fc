"""Reads and writes the AT&T text format of finite-state machines, in the dialects of several tools.

An arc is a line `source target input output [weight]`, and a final state is a line
`state [weight]`. An acceptor's arcs may have one label instead of two. The initial state is the one
that the first line begins with. A weight of `Infinity` means that the arc is absent, or that the
state is not final. lttoolbox and HFST list several machines, called sections, with a line `--`
between them.

A label is a symbol of one or more characters, in which some characters may be escaped.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from grammar_ls.errors import FileError
from grammar_ls.text.pages import split_lines

EPSILON = "@0@"
IDENTITY = "@_IDENTITY_SYMBOL_@"
"""The label that copies any symbol which the file does not otherwise mention."""
UNKNOWN = "@_UNKNOWN_SYMBOL_@"
"""The label that reads or writes such a symbol. On both sides of an arc, the two symbols differ."""
WILDCARDS = (IDENTITY, UNKNOWN)

HFST_EPSILON = "@_EPSILON_SYMBOL_@"
COMMON_EPSILONS = (EPSILON, HFST_EPSILON, "<eps>", "<epsilon>", "EPS")
"""The labels that various tools use for epsilon."""

_WHITE_SPACE_LABELS = {" ": "@_SPACE_@", "\t": "@_TAB_@"}
_NAMED_CHARACTERS = {"SPACE": " ", "TAB": "\t", "COLON": ":"}
_ESCAPE = re.compile(r"@U\+(10[0-9A-F]{4}|[0-9A-F]{4,5})@|@_(SPACE|TAB|COLON)_@")
_LIKE_SPECIAL_LABEL = re.compile(r"@.+|#[0-9]+", re.DOTALL)
"""The symbols that could be taken for a wildcard, a flag, an escape or the label of a pattern."""

_SECTION_SEPARATOR = "--"
_ARC_WITH_ANY_LABELS = re.compile(
    r"^(?P<states>\d+\t\d+)\t(?P<input>[^\t\r\n]+|[\t\r\n])\t(?P<output>[^\t\r\n]+|[\t\r\n])"
    r"(?P<weight>(?:\t-?\d+\.\d+\t?)?)$",
    re.MULTILINE,
)
"""An arc whose labels may be a tab or a line end, which foma and lttoolbox do not escape."""
_SIGNS_OF_SEPARATOR_LABELS = ("\t\t", "\t\n\t", "\t\n\n", "\t\r")
_MAX_STATE = 2**31
"""A limit on the numbers of states, which the other tools store in 32 bits too."""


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
        labels = {*map(attrgetter("input"), self.arcs), *map(attrgetter("output"), self.arcs)}
        return sorted(labels - {""})

    def arcs_by_source(self) -> dict[int, list[Arc]]:
        """Return the arcs that leave each state that has any."""
        outgoing = defaultdict(list)
        for arc in self.arcs:
            outgoing[arc.source].append(arc)
        return outgoing

    @property
    def state_limit(self) -> int:
        """A number that is higher than that of every state."""
        ends = (max(arc.source, arc.target) for arc in self.arcs)
        return 1 + max([self.initial, *self.finals, max(ends, default=0)])

    def inverted(self) -> "AttMachine":
        """Return the machine with the input and the output of each arc exchanged."""
        arcs = [Arc(arc.source, arc.target, arc.output, arc.input, arc.weight) for arc in self.arcs]
        return self._replace(arcs=arcs)

    def relabeled(self, new_labels: Mapping[str, str]) -> "AttMachine":
        """Return the machine with some of its labels replaced."""
        if not new_labels:
            return self
        new = new_labels.get
        arcs = [
            Arc(arc[0], arc[1], new(arc[2], arc[2]), new(arc[3], arc[3]), arc[4])
            if arc.input in new_labels or arc.output in new_labels
            else arc
            for arc in self.arcs
        ]
        return self._replace(arcs=arcs)

    def with_epsilons(self, labels: Iterable[str]) -> "AttMachine":
        """Return the machine with some labels read as the empty word."""
        return self.relabeled(dict.fromkeys(labels, ""))


# Labels


def encode_symbol(symbol: str) -> str:
    """Return the label of a symbol, which escapes white space and unprintable characters."""
    parts = [
        _WHITE_SPACE_LABELS.get(character)
        or (character if character.isprintable() else _code_point_label(character))
        for character in symbol
    ]
    if _LIKE_SPECIAL_LABEL.fullmatch(symbol):
        parts[0] = _code_point_label(symbol[0])
    return "".join(parts)


def _code_point_label(character: str) -> str:
    return f"@U+{ord(character):04X}@"


def decode_label(label: str) -> str:
    """Return the symbol that a label stands for."""
    return _ESCAPE.sub(
        lambda escape: chr(int(escape[1], 16)) if escape[1] else _NAMED_CHARACTERS[escape[2]], label
    )


def escape_epsilon_symbol(machine: AttMachine, epsilon: str) -> AttMachine:
    """Escape the symbol that is also the epsilon label, so that it is not read as epsilon.

    If the epsilon label is `0`, for example, the character 0 is relabelled `@U+0030@`.
    """
    return machine.relabeled({epsilon: _code_point_label(epsilon[0]) + epsilon[1:]})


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


def read_sections(text: str, file_name: str, *, as_acceptor: bool = False) -> list[AttMachine]:
    """Parse an AT&T file into one or more machines, whose states have distinct numbers.

    No label is taken for epsilon yet; see `AttMachine.with_epsilons`.

    A line of four fields may be a transducer's arc or a weighted acceptor's. It is read as an
    acceptor's arc only with `as_acceptor`, or if some other line has three fields.
    """
    if any(sign in text for sign in _SIGNS_OF_SEPARATOR_LABELS):
        text = _ARC_WITH_ANY_LABELS.sub(_escape_separators, text)
    lines = split_lines(text)
    readings = [_AttParser(lines, as_acceptor=as_acceptor)]
    if readings[0].has_acceptor_arc and not as_acceptor:
        readings.append(_AttParser(lines, as_acceptor=True))
    # The reading that fits more lines tells which of them are the malformed ones.
    best = min(readings, key=lambda reading: len(reading.malformed))
    if best.malformed:
        message = "a line must be 'source target input output [weight]' or 'state [weight]'"
        raise FileError(f"{file_name}:{best.malformed[0]}: {message}")
    return best.sections or [AttMachine(0, [], {}, as_acceptor)]


def _escape_separators(arc: re.Match[str]) -> str:
    """Return an arc's line with each label escaped that is a tab or a line end."""
    labels = arc.group("input", "output")
    escaped = [encode_symbol(label) if label in "\t\r\n" else label for label in labels]
    padding = "\n" * labels.count("\n")  # The later lines must keep their numbers.
    return "\t".join([arc["states"], *escaped]) + arc["weight"] + padding


class _AttParser:
    """One reading of the lines of an AT&T file, as an acceptor or as a transducer."""

    def __init__(self, lines: Sequence[str], *, as_acceptor: bool) -> None:
        self.malformed: list[int] = []
        """The numbers of the lines that do not fit this reading."""
        self.has_acceptor_arc = False
        self.sections: list[AttMachine] = []
        self._as_acceptor = as_acceptor
        self._section: AttMachine | None = None
        """The section that is being read, once it has a line."""
        self._offset = 0
        """What is added to the state numbers of that section."""
        # A large file has few distinct labels and weights, so each is parsed and stored only once.
        self._labels: dict[str, str] = {}
        self._weights: dict[str, float] = {}
        for number, line in enumerate(lines, 1):
            try:
                self._read_line(line)
            except ValueError:
                self.malformed.append(number)

    def _read_line(self, line: str) -> None:
        fields = line.split("\t")
        if len(fields) == 1 or " " in line or "" in fields:
            if not line.strip():
                return
            if line.strip() == _SECTION_SEPARATOR:
                if self._section:
                    self._offset, self._section = self._section.state_limit, None
                return
            fields = _split_loosely(line)
        source = self._parse_state(fields[0])
        if self._section is None:
            self._section = AttMachine(source, [], {}, self._as_acceptor)
            self.sections.append(self._section)

        weight_index = 1 if len(fields) <= 2 else 3 if self._as_acceptor else 4
        if not weight_index <= len(fields) <= weight_index + 1:
            self.has_acceptor_arc |= len(fields) == 3
            raise ValueError
        weight = self._parse_weight(fields[-1]) if len(fields) > weight_index else 0.0
        if weight_index == 1:
            self._section.finals[source] = weight
            if weight == math.inf:
                del self._section.finals[source]
            return
        target = self._parse_state(fields[1])
        read, written = fields[2], fields[weight_index - 1]
        if weight != math.inf:
            shared = self._labels.setdefault
            self._section.arcs.append(
                Arc(source, target, shared(read, read), shared(written, written), weight)
            )

    def _parse_state(self, field: str) -> int:
        if not field.isdecimal() or (state := int(field) + self._offset) >= _MAX_STATE:
            raise ValueError
        return state

    def _parse_weight(self, field: str) -> float:
        if field not in self._weights:
            if not float(field) > -math.inf:  # This also rules out NaN.
                raise ValueError
            self._weights[field] = float(field)
        return self._weights[field]


def _split_loosely(line: str) -> list[str]:
    """Split a line at its tabs, or at its spaces if it has no tab, and drop the empty fields."""
    if "\t" not in line:
        return line.split()
    # A label keeps its spaces, since foma and lttoolbox write them as they are. A single character
    # or an escape with spaces around it is taken to be padded.
    fields = [field for field in line.split("\t") if field]
    is_arc = len(fields) > 2
    return [
        field if is_arc and index in (2, 3) and not _is_padded(field) else field.strip(" ")
        for index, field in enumerate(fields)
    ]


def _is_padded(label: str) -> bool:
    trimmed = label.strip(" ")
    return len(trimmed) == 1 or trimmed.startswith("@") or trimmed in COMMON_EPSILONS
