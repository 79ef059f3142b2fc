"""Reads `Morphology.txt` and `Equivalences.txt`, which the inflection of compounds needs.

The first lists the inflectional categories of a language with their values, as in `Nb: s, p`. The
second says which value each letter of a dictionary's inflection codes stands for, as in `p: Nb=p`.
A feature is a category with one of its values.
"""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.errors import FileError, InvalidGrammarError
from grammar_ls.formalisms.local.model.named_files import find_ignoring_case
from grammar_ls.text.disk import display_path

EMPTY_VALUE = "<E>"
"""The value of a category that does not apply to a form. It has no letter."""

_CATEGORY = re.compile(r"(?P<name>[^\s:]+)\s*:(?P<values>.*\S.*)")
_EQUIVALENCE = re.compile(r"(?P<letter>\S)\s*:\s*(?P<category>[^\s=]+)\s*=\s*(?P<value>\S+)")

Features = Mapping[str, str]
"""The values of some categories."""


class Feature(NamedTuple):
    """A category with one of its values."""

    category: str
    value: str


class Morphology:
    """The inflectional categories of a language, and the letters that stand for their values."""

    def __init__(self, values: Mapping[str, list[str]], features: Mapping[str, Feature]) -> None:
        self.values = values
        """The values of each category."""
        self._features = features
        self.letters = {feature: letter for letter, feature in reversed(list(features.items()))}
        """The first letter that stands for each feature."""

    def read_code(self, code: str) -> Features | None:
        """Return the features of an inflection code, or `None` if a letter stands for none."""
        if not all(letter in self._features for letter in code):
            return None
        # Of two letters for one category, the first counts.
        return dict(self._features[letter] for letter in reversed(code))

    def default_value(self, category: str) -> str:
        """Return the value that is inherited from a constituent whose code lacks the category."""
        values = self.values[category]
        return EMPTY_VALUE if EMPTY_VALUE in values else values[0]


def load_morphology(folder: Path, files: Files) -> Morphology:
    """Read the two files in a folder.

    Raises `FileError` if one is missing, and `InvalidGrammarError` if one is malformed.
    """
    values = _read_categories(folder / "Morphology.txt", files)
    features: dict[str, Feature] = {}
    for position, line in _read_lines(folder / "Equivalences.txt", files):
        match = _EQUIVALENCE.fullmatch(line)
        if match is None:
            raise InvalidGrammarError(f"{position}: a line is written 'p: Nb=pl', with one letter")
        feature = Feature(match["category"], match["value"])
        if feature.value not in values.get(feature.category, ()):
            raise InvalidGrammarError(f"{position}: Morphology.txt has no {'='.join(feature)}")
        features.setdefault(match["letter"], feature)
    return Morphology(values, features)


def _read_categories(path: Path, files: Files) -> dict[str, list[str]]:
    """Read the categories. The classes that follow them have no effect on inflection."""
    values: dict[str, list[str]] = {}
    for position, line in _read_lines(path, files):
        if line == "<CLASSES>":
            break
        if match := _CATEGORY.fullmatch(line):
            values[match["name"]] = [value.strip() for value in match["values"].split(",")]
        elif line != "<CATEGORIES>":
            raise InvalidGrammarError(f"{position}: a category is written 'Nb: sing, pl'")
    return values


def _read_lines(path: Path, files: Files) -> Iterator[tuple[str, str]]:
    """Yield the position and the text of each line but the first, which names the language."""
    existing = find_ignoring_case(path, files)
    if existing is None:
        raise FileError(f"{display_path(path)} does not exist, and compounds need it")
    for number, line in enumerate(files.text(existing).lines(), 1):
        if number > 1 and line.content.strip():
            yield f"{display_path(existing)}:{number}", line.content.strip()
