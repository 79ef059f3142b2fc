"""Reads and expands XTAG's templates, which are named lists of feature equations.

A definition is a name, then equations and names of other templates with commas between them, and
then `!`. The morphology uses the names that begin with `@`, and the syntactic lexicon those that
begin with `#`. A template may also be the value of a path, as in `<ref> = @1st`.
"""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from grammar_ls.formalisms.tag.formats.xtag.equations import (
    MAX_PATH_LENGTH,
    Equation,
    EquationScanner,
    FeaturePath,
    Side,
)
from grammar_ls.formalisms.tag.formats.xtag.problems import ProblemLog
from grammar_ls.text.messages import did_you_mean
from grammar_ls.text.spans import Location, Span

MAX_TEMPLATE_DEPTH = 50

_TEMPLATE_NAME = re.compile(r"[@#][^\s,;!<]+")
_COMMA = re.compile(",")
_END = re.compile("!")
_NO_PREFIX = FeaturePath("", Side.BOTTOM, ())


class _Inclusion(NamedTuple):
    """The use of one template in another, as the value of a path or else as a whole."""

    prefix: FeaturePath
    name: str
    location: Location


class Templates:
    """The templates of a grammar."""

    def __init__(self, log: ProblemLog) -> None:
        self._log = log
        self._definitions: dict[str, list[Equation | _Inclusion]] = {}
        self._names_by_lower_case: dict[str, str] = {}
        self._expansions: dict[str, list[Equation]] = {}
        self._being_expanded: list[str] = []

    def __contains__(self, name: str) -> bool:
        return name in self._definitions

    def read(self, path: Path, source: str) -> None:
        """Add the definitions in a file. Raises `XtagSyntaxError` at the first malformed one."""
        scanner = EquationScanner(path, source, Span(0, len(source)))
        while not scanner.is_at_end:
            name = scanner.expect(_TEMPLATE_NAME, "a template's name, which begins with @ or #,")[0]
            location = scanner.location
            body: list[Equation | _Inclusion] = []
            while not scanner.accept(_END):
                if body:
                    scanner.expect(_COMMA, f"a comma, or the '!' that ends {name},")
                body.append(_read_item(scanner))
            if name in self._definitions:
                self._log.assume(location, f"{name} is defined again; this definition is used")
            self._definitions[name] = body
            self._names_by_lower_case[name.lower()] = name

    def describe_unknown(self, name: str) -> str | None:
        """Return the warning about a name that no template has, or `None` if one has it."""
        if self._resolve(name):
            return None
        hint = did_you_mean(name, self._definitions)
        return f"there is no template {name}, so it adds no features{hint}"

    def expand(self, names: Iterable[str]) -> list[Equation]:
        """Return the equations of some templates, each only once. Unknown names give none."""
        return list(dict.fromkeys(equation for name in names for equation in self._expand(name)))

    def _resolve(self, name: str) -> str | None:
        # XTAG's files are careless about the case of these names.
        return name if name in self else self._names_by_lower_case.get(name.lower())

    def _expand(self, written_name: str) -> list[Equation]:
        if (name := self._resolve(written_name)) is None:
            return []
        if name not in self._expansions:
            self._being_expanded.append(name)
            equations: list[Equation] = []
            for item in self._definitions[name]:
                equations += [item] if isinstance(item, Equation) else self._include(item)
            self._expansions[name] = list(dict.fromkeys(equations))
            self._being_expanded.pop()
        return self._expansions[name]

    def _include(self, inclusion: _Inclusion) -> list[Equation]:
        prefix, name, location = inclusion
        if warning := self.describe_unknown(name):
            self._log.skip(location, warning)
        if self._resolve(name) in self._being_expanded:
            self._log.error("xtag-syntax", location, f"the template {name} includes itself")
            return []
        if len(self._being_expanded) < MAX_TEMPLATE_DEPTH:
            equations = [equation.below(prefix) for equation in self._expand(name)]
            if all(len(equation.path.features) <= MAX_PATH_LENGTH for equation in equations):
                return equations
        self._log.error("xtag-syntax", location, f"the template {name} is nested too deeply")
        return []


def _read_item(scanner: EquationScanner) -> Equation | _Inclusion:
    if name := scanner.accept(_TEMPLATE_NAME):
        return _Inclusion(_NO_PREFIX, name[0], scanner.location)
    path, location = scanner.read_left_side()
    if name := scanner.accept(_TEMPLATE_NAME):
        return _Inclusion(path, name[0], scanner.location)
    return Equation(path, scanner.read_right_side(), location)
