"""Prepares a dictionary in text form (`.dic`) for look-ups, and keeps it in the user's cache.

The forms are put into a trie, a level at a time. The entries of each form become one record, whose
number is the line of the form's final state. Everything is stored in a few flat arrays, so a large
dictionary that is found in the cache is ready without being parsed.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np

from grammar_ls.formalisms.local.checks.dictionary import describe_skipped_lines
from grammar_ls.formalisms.local.formats.dela.document import DictionaryDocument
from grammar_ls.formalisms.local.formats.dela.reader import (
    PLAIN_LINE,
    DelaEntry,
    is_entry_line,
    parse_codes,
    parse_entries,
)
from grammar_ls.formalisms.local.formats.dela.writer import format_codes
from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.formalisms.local.model.dictionary_names import Priority, read_priority
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.form_automaton import (
    INITIAL_STATE,
    LETTER_BITS,
    NO_LINE,
    FormAutomaton,
)
from grammar_ls.formalisms.local.runtime.arrays import IntArray, run_starts, to_code_points
from grammar_ls.formalisms.local.runtime.dictionaries import MIN_CACHED_SIZE, Dictionary
from grammar_ls.text.diagnostics import error
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Span
from grammar_ls.user_cache import UserCache, content_key

_CACHE = UserCache("text-dictionary", version=1)
_CODEC = ("utf-8", "surrogatepass")

# No entry contains a line end, so these can separate the fields and the records.
_FIELD_END, _RECORD_END = "\n", "\r"

_Fields = tuple[str, str, str]
"""An entry's form, its lemma, and its codes as they are written after the full stop."""
_FIELD_COUNT = 3

_Sections = Mapping[str, memoryview]


class TextDictionary(Dictionary):
    """A dictionary whose entries were listed in a text, or written by dictionary graphs."""

    def __init__(self, sections: _Sections, alphabet: Alphabet, priority: Priority) -> None:
        super().__init__(FormAutomaton.from_sections(sections), alphabet, priority)
        self._records = sections["records"]
        self._record_offsets = np.frombuffer(sections["record offsets"], np.int64).data
        self._code_classes = np.frombuffer(sections["code classes"], np.int32)
        self._codes = set(json.loads(bytes(sections["codes"])))

    @classmethod
    def of_entries(cls, entries: Iterable[DelaEntry], alphabet: Alphabet) -> "TextDictionary":
        """Return a dictionary of normal priority that has some entries."""
        return cls(_prepare(map(_to_fields, entries)), alphabet, Priority.NORMAL)

    def has_code(self, code: str) -> bool:
        return code in self._codes

    def line_entries(self, form: str, line: int) -> list[DelaEntry]:
        fields = iter(self._read_record(line))
        return [
            DelaEntry(written_form, lemma, parse_codes(codes))
            for written_form, lemma, codes in zip(*[fields] * _FIELD_COUNT, strict=True)
        ]

    def line_lemmas(self, form: str, line: int) -> list[str]:
        return self._read_record(line)[1::_FIELD_COUNT]

    def code_classes(self, lines: IntArray) -> IntArray:
        return self._code_classes[lines].astype(np.int64)

    def _read_record(self, line: int) -> list[str]:
        start, end = self._record_offsets[line], self._record_offsets[line + 1]
        return str(self._records[start : end - len(_RECORD_END)], *_CODEC).split(_FIELD_END)

    def _forms_with_prefix(self, prefix: str) -> Iterable[tuple[str, int]]:
        """Return the forms that begin with a prefix, in the order in which they were listed."""
        if prefix:
            return sorted(super()._forms_with_prefix(prefix), key=lambda pair: pair[1])
        return ((self._read_record(line)[0], line) for line in range(len(self._code_classes)))


class LoadedTextDictionary(NamedTuple):
    """The dictionary of a `.dic`, with warnings about the malformed lines that it leaves out."""

    dictionary: TextDictionary
    notes: list[str]


class _MalformedLine(NamedTuple):
    start: int
    end: int
    message: str


@lru_cache(maxsize=32)
def load_text_dictionary(document: DictionaryDocument, alphabet: Alphabet) -> LoadedTextDictionary:
    """Return the dictionary of a `.dic`, which is cached while its document stays the same."""
    # A file that is being edited has a new version at every keystroke, which would flood the cache.
    if document.text.length < MIN_CACHED_SIZE or document.is_edited:
        sections = _prepare_text(document.text)
    else:
        key = content_key(*(page.string for page in document.text.pages))
        if not (sections := _CACHE.load(key) or {}):
            sections = _prepare_text(document.text)
            _CACHE.store(key, sections)
    malformed = (_MalformedLine(*row) for row in json.loads(bytes(sections["malformed lines"])))
    errors = [error("bad-entry", Span(line.start, line.end), line.message) for line in malformed]
    return LoadedTextDictionary(
        TextDictionary(sections, alphabet, read_priority(document.path)),
        describe_skipped_lines(document, errors),
    )


def _prepare_text(text: Text) -> dict[str, memoryview]:
    malformed: list[_MalformedLine] = []
    sections = _prepare(_read_fields(text, malformed))
    return sections | {"malformed lines": memoryview(json.dumps(malformed).encode())}


def _read_fields(text: Text, malformed: list[_MalformedLine]) -> Iterator[_Fields]:
    """Yield the fields of each entry of a `.dic`, and add its other lines to `malformed`."""
    for offset, page in text.pages_in(text.span):
        for number, content in enumerate(page.line_contents()):
            if plain := PLAIN_LINE.fullmatch(content):
                form, lemma, codes = plain.groups()
                yield form, lemma or form, codes
            elif is_entry_line(content):
                try:
                    yield from map(_to_fields, parse_entries(content))
                except NotationError as failure:
                    span = failure.span.shifted(offset + list(page.lines())[number].start)
                    malformed.append(_MalformedLine(span.start, span.end, str(failure)))


def _to_fields(entry: DelaEntry) -> _Fields:
    return entry.form, entry.lemma, format_codes(entry.codes)


def _prepare(entries: Iterable[_Fields]) -> dict[str, memoryview]:
    """Return the arrays of a `TextDictionary`, by name."""
    records: dict[str, str] = {}
    for fields in entries:
        form, record = to_nfc(fields[0]), _FIELD_END.join(fields)
        records[form] = f"{records[form]}{_FIELD_END}{record}" if form in records else record

    class_ids: dict[tuple[str, ...], int] = defaultdict(count().__next__)
    code_classes = [
        class_ids[tuple(record.split(_FIELD_END)[2::_FIELD_COUNT])] for record in records.values()
    ]
    written_codes = set[str]().union(*class_ids)
    codes = {code for written in written_codes for code in parse_codes(written).grammatical}

    forms, joined = list(records), _RECORD_END.join([*records.values(), ""]).encode(*_CODEC)
    records.clear()  # Those of a large dictionary take more memory than anything else.
    record_ends = np.flatnonzero(np.frombuffer(joined, np.uint8) == ord(_RECORD_END)) + 1
    return _build_trie(forms).to_sections() | {
        "records": memoryview(joined),
        "record offsets": np.append(0, record_ends).data,
        "code classes": np.array(code_classes, np.int32).data,
        "codes": memoryview(json.dumps(sorted(codes)).encode()),
    }


def _build_trie(forms: Sequence[str]) -> FormAutomaton:
    """Return the trie of some distinct forms, in which a form's line is its index."""
    # Once the forms are sorted, those that share a state are neighbours.
    order = sorted(range(len(forms)), key=forms.__getitem__)
    letters = to_code_points(_FIELD_END.join([*map(forms.__getitem__, order), ""]))
    offsets = np.append(0, np.flatnonzero(letters == ord(_FIELD_END)) + 1)[:-1]
    form_lines, states = np.array(order, np.int64), np.full(len(forms), INITIAL_STATE)

    final_states = np.empty(len(forms), np.int64)
    levels, state_count = [states[:0]], 1
    while len(offsets):
        goes_on = letters[offsets] != ord(_FIELD_END)
        final_states[form_lines[~goes_on]] = states[~goes_on]
        offsets, form_lines = offsets[goes_on], form_lines[goes_on]
        keys = states[goes_on] << LETTER_BITS | letters[offsets]
        is_new = run_starts(keys)
        levels.append(keys[is_new])
        states = np.cumsum(is_new, dtype=np.int64) + (state_count - 1)
        state_count += len(levels[-1])
        offsets += 1

    lines = np.full(state_count, NO_LINE)
    lines[final_states] = np.arange(len(forms))
    # Each transition leads to a new state, and both are numbered in the same order.
    return FormAutomaton.of(np.concatenate(levels), np.arange(1, state_count), lines)
