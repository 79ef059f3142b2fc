"""Parses XTAG's feature equations, and turns a list of them into feature structures.

The notation is that of PATR-II (Shieber 1986), with a node before each path. `VP.b:<agr num> =
sing/plur` gives alternative values to a feature in the bottom of the node VP, and `S_r.t:<mode> =
VP.t:<mode>` makes two values the same. A node without `.t` or `.b` stands for its top.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from grammar_ls.formalisms.tag.formats.xtag.problems import XtagSyntaxError
from grammar_ls.formalisms.tag.model.features import UNCONSTRAINED, Atoms, Description
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Location, Span

MAX_PATH_LENGTH = 8

_NAME = r"[^\s<>=:,;!/|]+"
_BLANK = re.compile(r"(?:[\s\ufeff]+|;[^\r\n]*)*")
_PATH = re.compile(rf"(?:({_NAME}?)(?:\.([tbTB]))?\s*:\s*)?<([^<>=\r\n]*)>")
_ATOMS = re.compile(rf"{_NAME}(?:\s*/\s*{_NAME})*")
_EQUALS = re.compile("=")
_WORD = re.compile(r"\S*")


class Side(StrEnum):
    """Which of a node's two feature structures is meant."""

    TOP = "t"
    BOTTOM = "b"


class FeaturePath(NamedTuple):
    """A sequence of features, from one side of a node."""

    node: str
    """The node's name, such as `NP_0`. If it is empty, the path starts at a word's own anchor."""
    side: Side
    features: tuple[str, ...]


class Equation(NamedTuple):
    """A statement that a path has one of some atomic values, or the same value as another path."""

    path: FeaturePath
    value: FeaturePath | Atoms
    location: Location

    @property
    def nodes(self) -> set[str]:
        """The names of the nodes that the equation mentions."""
        return {path.node for path in (self.path, self.value) if isinstance(path, FeaturePath)}

    def below(self, prefix: FeaturePath) -> "Equation":
        """Return the equation with those of its paths that name no node appended to a prefix."""

        def move(path: FeaturePath) -> FeaturePath:
            return path if path.node else prefix._replace(features=prefix.features + path.features)

        value = move(self.value) if isinstance(self.value, FeaturePath) else self.value
        return Equation(move(self.path), value, self.location)


class EquationScanner:
    """Reads the parts of equations from a span of a file, and skips white space and comments."""

    def __init__(self, path: Path, source: str, span: Span) -> None:
        self._path = path
        self._source = source
        self._offset, self._end = span
        self.location = Location(path, Span(span.start, span.start))
        """The location of the part that was read last."""
        self._skip_blanks()

    @property
    def is_at_end(self) -> bool:
        return self._offset == self._end

    def accept(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Consume the next part and return it, if it matches a pattern."""
        if match := pattern.match(self._source, self._offset, self._end):
            self.location = Location(self._path, Span(*match.span()))
            self._offset = match.end()
            self._skip_blanks()
        return match

    def expect(self, pattern: re.Pattern[str], description: str) -> re.Match[str]:
        """Consume the next part. Raises `XtagSyntaxError` if it does not match a pattern."""
        if match := self.accept(pattern):
            return match
        word = self.expect(_WORD, "a word")[0]
        place = f"in place of '{word}'" if word else "at the end"
        raise XtagSyntaxError(self.location, f"{description} must come {place}")

    def read_left_side(self) -> tuple[FeaturePath, Location]:
        """Read a path and the equals sign after it. Return the path and its location."""
        path = self._to_path(self.expect(_PATH, "a path such as NP.t:<agr num>"))
        location = self.location
        self.expect(_EQUALS, "'='")
        return path, location

    def read_right_side(self) -> FeaturePath | Atoms:
        """Read a path, or atomic values that are separated by slashes."""
        if match := self.accept(_PATH):
            return self._to_path(match)
        atoms = to_nfc(self.expect(_ATOMS, "a value or a path")[0])
        return frozenset(map(str.strip, atoms.split("/")))

    def read_equations(self) -> Iterator[Equation]:
        """Yield all the remaining equations, which only white space separates."""
        while not self.is_at_end:
            path, location = self.read_left_side()
            yield Equation(path, self.read_right_side(), location)

    def _to_path(self, match: re.Match[str]) -> FeaturePath:
        node, side, features = map(to_nfc, match.groups(""))
        if not 0 < len(features.split()) <= MAX_PATH_LENGTH:
            message = f"a path must have between 1 and {MAX_PATH_LENGTH} features"
            raise XtagSyntaxError(self.location, message)
        default_side = Side.TOP if node else Side.BOTTOM
        return FeaturePath(node, Side(side.lower() or default_side), tuple(features.split()))

    def _skip_blanks(self) -> None:
        blanks = _BLANK.match(self._source, self._offset, self._end)
        assert blanks
        self._offset = blanks.end()


def restrict_to_nodes(equations: Sequence[Equation], nodes: Container[str]) -> list[Equation]:
    """Return the equations that are about some nodes, including those that hold through others.

    If Z is not among the nodes, `A:<x> = Z:<x>` and `Z:<x> = B:<x>` still equate A's x with B's.
    """
    stand_ins: dict[FeaturePath, FeaturePath] = {}
    for path, value, _ in equations:
        if isinstance(value, FeaturePath):
            for absent, present in ((path, value), (value, path)):
                if absent.node not in nodes and present.node in nodes:
                    stand_ins.setdefault(absent, present)
    restricted = []
    for path, value, location in equations:
        other = stand_ins.get(value, value) if isinstance(value, FeaturePath) else value
        equation = Equation(stand_ins.get(path, path), other, location)
        if equation.path != other and all(node in nodes for node in equation.nodes):
            restricted.append(equation)
    return restricted


def describe_equations(equations: Sequence[Equation]) -> dict[tuple[str, Side], Description]:
    """Return the feature structure that some equations give to each side of each node.

    Each value stays at the path where it is written, and paths with the same value get one link.
    """
    values: dict[FeaturePath, list[Description]] = defaultdict(list)
    links = _name_links(equations)
    for path, value, _ in equations:
        if isinstance(value, FeaturePath):
            for end in (path, value):
                values[end].append(Description(links=(links[end],)))
        else:
            values[path].append(Description(value))

    by_side: dict[tuple[str, Side], list[_PlacedValue]] = defaultdict(list)
    for (node, side, features), descriptions in values.items():
        by_side[node, side] += (_PlacedValue(features, value) for value in descriptions)
    return {key: _nest(placed_values)[-1] for key, placed_values in by_side.items()}


def _name_links(equations: Iterable[Equation]) -> dict[FeaturePath, str]:
    """Return one link for each class of equated paths, named after a feature: `agr`, `agr2`."""
    classes: dict[FeaturePath, list[FeaturePath]] = {}
    for path, value, _ in equations:
        if isinstance(value, FeaturePath):
            first, second = (classes.setdefault(end, [end]) for end in (path, value))
            if first is not second:
                first += second
                classes.update(dict.fromkeys(second, first))

    links: dict[FeaturePath, str] = {}
    counts: Counter[str] = Counter()
    for path, members in classes.items():
        if path not in links:
            # Without its final digits, one feature's name cannot be another's numbered link.
            stem = path.features[-1].rstrip("0123456789") or "x"
            counts[stem] += 1
            name = f"{stem}{counts[stem]}" if counts[stem] > 1 else stem
            links.update(dict.fromkeys(members, name))
    return links


class _PlacedValue(NamedTuple):
    """Atoms or a link, at the end of a sequence of features."""

    features: tuple[str, ...]
    value: Description


def _nest(placed_values: Iterable[_PlacedValue]) -> list[Description]:
    """Return descriptions of one value: its atoms, and then one with its features and links."""
    atomic: dict[Description, None] = {}
    links: dict[str, None] = {}
    by_feature: dict[str, list[_PlacedValue]] = defaultdict(list)
    for features, value in placed_values:
        if features:
            by_feature[features[0]].append(_PlacedValue(features[1:], value))
        elif value.atoms:
            atomic[value] = None
        else:
            links.update(dict.fromkeys(value.links))
    nested = [(name, value) for name, below in by_feature.items() for value in _nest(below)]
    structure = Description(features=tuple(nested), links=tuple(links))
    return [*atomic] if structure == UNCONSTRAINED else [*atomic, structure]
