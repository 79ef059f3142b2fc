"""The files that `fsm` works on.

To OpenFst every label is a symbol of its own. But one that `compile` wrote may stand for a class of
characters, or for a pattern. Before files are combined, they are spelt with the same classes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.regular.compiler.compiled import Compiled
from grammar_ls.formalisms.regular.model import characters
from grammar_ls.formalisms.regular.model.characters import Classes
from grammar_ls.formalisms.regular.storage import att, text
from grammar_ls.language.document import Files
from grammar_ls.text.disk import shown


class Operands:
    def __init__(
        self, paths: Sequence[Path], files: Files, epsilon: str | None, is_acceptor: bool
    ) -> None:
        self._paths = paths
        self._given = [att.read_foreign(path, files, epsilon, is_acceptor) for path in paths]
        self._headers = [
            header and header[0] for header in (text.read_header(p, files) for p in paths)
        ]
        self._classes: Classes | None = None

    def as_given(self) -> list[att.Table]:
        return [each.table for each in self._given]

    def to_combine(self) -> list[att.Table]:
        """With common classes, and without the names of patterns."""
        if not any(self._headers):
            return self.as_given()
        sets = [characters.UNICODE]
        for path, table, header in zip(self._paths, self.as_given(), self._headers, strict=True):
            if header and header.features:
                raise UnsupportedError(f"{shown(path)}: it reads tokens, and cannot be combined")
            named = (
                (arc.output for arc in table.arcs if arc.output != arc.input)
                if header
                else table.labels
            )
            sets += map(characters.single, filter(None, map(att.character_of, named)))
            sets += header.classes.sets if header else ()
        classes = self._classes = Classes.separating(list(dict.fromkeys(sets)))
        return [
            table._replace(arcs=list(_respelt(table, header, classes)))
            for table, header in zip(self.as_given(), self._headers, strict=True)
        ]

    def files_for(self, result: att.Table, path: Path) -> dict[Path, bytes]:
        """With a header, if the operands had any."""
        written = att.write_like(result, self._given, path)
        header = self._headers[0]
        if self._classes is not None:
            header = replace(text.assumed_header(result, path), classes=self._classes)
        if header:
            epsilon = att.epsilon_like(result, self._given)
            written[text.header_path(path)] = text.write_header(header, epsilon)
        return written


def _respelt(table: att.Table, header: Compiled | None, classes: Classes) -> Iterator[att.Arc]:
    common = _common_labels(header, classes) if header else {}
    endings = {f"#{each.id}" for each in header.patterns} if header else set()
    for arc in table.arcs:
        read, written = map(_usual, (arc.input, "" if arc.output in endings else arc.output))
        for label in common.get(read, [read]):
            yield arc._replace(input=label, output=label if written == read else written)


def _common_labels(header: Compiled, classes: Classes) -> dict[str, list[str]]:
    """For each label that stands for the rest of a large class, the labels that now do."""
    found = {}
    for number, members in enumerate(header.classes.sets):
        *spelt, rest = text.labels_of(number, members)
        if att.character_of(rest) is None:
            parts = (
                pair
                for pair in enumerate(classes.sets)
                if not characters.difference(pair[1], members)
            )
            found[rest] = sorted(
                {label for pair in parts for label in text.labels_of(*pair)} - set(spelt)
            )
    return found


def _usual(label: str) -> str:
    return att.spell(character) if (character := att.character_of(label)) else label
