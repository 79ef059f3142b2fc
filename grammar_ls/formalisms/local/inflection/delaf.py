"""Inflects a whole DELAS or DELAC, and writes the lines of the resulting DELAF.

Entries are written as they are inflected, so memory depends on the classes and not on the forms. An
entry that cannot be inflected is skipped and named, and the others are still written.
"""

import re
from collections.abc import Callable

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.document import Document, Files
from grammar_ls.core.grammar import Progress
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.local.formats.dela.reader import is_entry_line
from grammar_ls.formalisms.local.formats.delas.reader import (
    DelasEntry,
    parse_delas_entry,
    remove_annotations,
)
from grammar_ls.formalisms.local.inflection.compounds import CompoundClass
from grammar_ls.formalisms.local.inflection.inflector import (
    Inflector,
    UnreadableFst2Error,
    filter_forms,
)
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import pluralize
from grammar_ls.text.pages import Line

_COMPOUND_PARTS_OF_SPEECH = {"NC": "N", "AC": "A", "VC": "V"}
"""The prefixes of compounds' classes that stand for another part of speech."""

_FULL_STOP = re.compile(r"(\\.)|\.")


def inflect_to_lines(inflector: Inflector, entry: DelasEntry, deadline: Deadline) -> list[str]:
    """Return an entry's DELAF lines. Raises `GrammarLsError` if it cannot be inflected."""
    codes, lemma = entry.codes, remove_annotations(entry.lemma)
    inflection_class = inflector.load_class(codes.class_name, is_semitic=codes.is_semitic)
    groups = filter_forms(inflector.inflect(inflection_class, entry.lemma, deadline), codes.filter)
    part_of_speech, comment = codes.part_of_speech, ""
    if isinstance(inflection_class, CompoundClass):
        # Unitex keeps the comment of a compound, and drops that of a simple word.
        comment = "" if entry.comment == "/" else entry.comment
        part_of_speech = _COMPOUND_PARTS_OF_SPEECH.get(part_of_speech, part_of_speech)
    if "." in lemma:
        lemma = _FULL_STOP.sub(lambda match: match[1] or r"\.", lemma)
    middle = f",{lemma}.{part_of_speech}{codes.semantic_codes}"
    # An empty form would make a malformed line.
    if any(not stem and not all(ending.suffix for ending in endings) for stem, endings in groups):
        note = f"a path removes every letter of '{lemma}', so that form is skipped"
        inflector.notes[f"{inflection_class.network.name}: {note}"] = None
    # This runs for each of millions of forms.
    return [
        f"{stem}{suffix}{middle}{form_codes}{comment}"
        for stem, endings in groups
        for suffix, _, form_codes, _ in endings
        if stem or suffix
    ]


def describe_no_forms(entry: DelasEntry) -> str:
    lemma = remove_annotations(entry.lemma)
    return f"no path of the class '{entry.codes.class_name}' gives '{lemma}' a form"


class DelafWriter:
    """One run of inflection over a dictionary."""

    def __init__(self, dictionary: Document, files: Files) -> None:
        self._dictionary = dictionary
        self._inflector = Inflector(dictionary.path, files)
        self._deadline = Deadline(files.options.timeout, display_path(dictionary.path))
        self._entry_count = 0
        self._form_count = 0
        self._line_notes: list[str] = []
        self._failures: dict[str, list[int]] = {}
        """For each reason why entries could not be inflected, the offsets of their lines."""

    def write(self, write: Callable[[str], object], progress: Progress) -> None:
        """Pass the DELAF's text to `write`, an entry at a time."""
        text = self._dictionary.text
        for line in text.lines():
            if is_entry_line(line.content) and (lines := self._inflect_line(line)):
                write("\n".join(lines) + "\n")
                self._entry_count += 1
                self._form_count += len(lines)
                progress(line.start / text.length)

    @property
    def statistics(self) -> dict[str, float]:
        failed_count = sum(map(len, self._failures.values()))
        return {"entries": self._entry_count, "forms": self._form_count, "failed": failed_count}

    @property
    def notes(self) -> list[str]:
        """The warnings. Entries that failed for the same reason share one."""
        failure_notes = (
            f"{self._dictionary.format_position(offsets[0])}: {cause}; "
            f"skipped {pluralize(len(offsets), 'entry', 'entries')}"
            for cause, offsets in self._failures.items()
        )
        return [*self._inflector.notes, *self._line_notes, *failure_notes]

    def _inflect_line(self, line: Line) -> list[str]:
        self._deadline.restart()
        try:
            entry = parse_delas_entry(line.content)
            lines = inflect_to_lines(self._inflector, entry, self._deadline)
        except NotationError as error:
            self._note(line.start + error.span.start, f"{error}; the line is skipped")
            return []
        except UnreadableFst2Error:
            raise
        except GrammarLsError as error:
            self._failures.setdefault(str(error), []).append(line.start)
            return []
        if not lines:
            self._note(line.start, describe_no_forms(entry))
        return lines

    def _note(self, offset: int, message: str) -> None:
        self._line_notes.append(f"{self._dictionary.format_position(offset)}: {message}")
