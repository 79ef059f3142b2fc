"""Looks a word up in a dictionary, by walking the automaton of its forms with a cursor.

The dictionaries are Unitex's, which map inflected forms to their lemmas and grammatical codes. Each
final state of the automaton has a line, under which the dictionary keeps its entries. `bulk_lookup`
walks the same automaton for all the words of a long text at once.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from pathlib import Path

from grammar_ls.formalisms.local.formats.dela.compressed import corruption_error, read_automaton
from grammar_ls.formalisms.local.formats.dela.inf_document import InfDocument
from grammar_ls.formalisms.local.formats.dela.reader import DelaEntry
from grammar_ls.formalisms.local.formats.dela.spellings import AlternativeSpellings, split_clusters
from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.formalisms.local.model.dictionary_names import Priority, read_priority
from grammar_ls.formalisms.local.model.form_automaton import (
    INITIAL_STATE,
    LETTER_MASK,
    NO_LINE,
    FormAutomaton,
)
from grammar_ls.formalisms.local.runtime.arrays import IntArray
from grammar_ls.user_cache import UserCache, content_key

MIN_CACHED_SIZE = 50_000
"""A dictionary of fewer bytes is read about as quickly as its entry in the user's cache."""

_AUTOMATON_CACHE = UserCache("compressed-dictionary", version=1)
_MAX_FORM_LENGTH = 256

Cursor = list[tuple[str, int]]
"""The beginnings of forms that match the text read so far, each with its state.

There can be several, because a capital in the text also matches lower-case letters, and a letter
with accents has several spellings. An empty cursor means that no form begins with the text.
"""


class _TransitionsByState(dict[int, dict[str, int]]):
    """For each state, the target of each of its letters, which are unpacked on first use.

    The class is a `dict` because the look-up's inner loop indexes it.
    """

    def __init__(self, automaton: FormAutomaton) -> None:
        super().__init__()
        self._keys, self._targets = automaton.keys.data, automaton.targets.data
        self._firsts = automaton.first_transitions.data

    def __missing__(self, state: int) -> dict[str, int]:
        keys, targets, transitions = self._keys, self._targets, {}
        for index in range(self._firsts[state], self._firsts[state + 1]):
            transitions[chr(keys[index] & LETTER_MASK)] = targets[index]
        self[state] = transitions
        return transitions


class Dictionary(ABC):
    """A dictionary in which a form is looked up incrementally."""

    def __init__(self, automaton: FormAutomaton, alphabet: Alphabet, priority: Priority) -> None:
        self.automaton = automaton
        self.priority = priority
        self.start: Cursor = [("", INITIAL_STATE)]
        """The cursor before any text has been read."""
        self.alternatives = AlternativeSpellings(alphabet, map(chr, automaton.letters.tolist()))
        self._transitions = _TransitionsByState(automaton)
        self._lines = automaton.lines.data

    @abstractmethod
    def has_code(self, code: str) -> bool:
        """Return whether some entry has a grammatical or semantic code."""

    @abstractmethod
    def line_entries(self, form: str, line: int) -> list[DelaEntry]:
        """Return the entries of a form whose final state has the given line."""

    @abstractmethod
    def line_lemmas(self, form: str, line: int) -> Iterable[str]:
        """Return the lemmas of `line_entries`, which is quicker than building the entries."""

    @abstractmethod
    def code_classes(self, lines: IntArray) -> IntArray:
        """Return an id for each line. Lines that share one have entries with the same codes."""

    def advance(self, cursor: Cursor, text: str) -> Cursor:
        """Return the cursor after reading some more text."""
        transitions, alternatives = self._transitions, self.alternatives
        if len(text) == 1 and not alternatives[text]:  # Morphological mode reads letter by letter.
            return [
                (form + text, transitions[state][text])
                for form, state in cursor
                if text in transitions[state]
            ]
        advanced = []
        clusters = split_clusters(text)
        pending = [(form, state, clusters) for form, state in cursor]
        for form, state, rest in pending:
            for index, cluster in enumerate(rest):
                targets = transitions[state]
                for spelling in alternatives[cluster]:
                    if spelling[0] in targets and (target := self._follow(state, spelling)):
                        read = form + "".join(rest[:index]) + spelling
                        pending.append((read, target, rest[index + 1 :]))
                if cluster not in targets:
                    break
                state = targets[cluster]
            else:
                advanced.append((form + (rest if isinstance(rest, str) else "".join(rest)), state))
        return advanced

    def _follow(self, state: int, letters: str) -> int | None:
        """Return the state that some letters lead to, if they lead anywhere."""
        for letter in letters:
            if letter not in self._transitions[state]:
                return None
            state = self._transitions[state][letter]
        return state

    def next_letters(self, cursor: Cursor) -> list[str]:
        """Return the characters that can follow a cursor."""
        return [letter for _, state in cursor for letter in self._transitions[state]]

    def entries(self, cursor: Cursor) -> list[DelaEntry]:
        """Return the entries whose forms match exactly the text that a cursor has read."""
        entries = []
        for form, state in cursor:
            if (line := self._lines[state]) != NO_LINE:
                entries += self.line_entries(form, line)
        return entries

    def entries_with_prefix(self, prefix: str) -> Iterator[DelaEntry]:
        """Yield the entries whose forms begin with a prefix."""
        for form, line in self._forms_with_prefix(prefix):
            yield from self.line_entries(form, line)

    def _forms_with_prefix(self, prefix: str) -> Iterable[tuple[str, int]]:
        """Yield the forms that begin with a prefix, the shortest first, each with its line."""
        pending = deque(self.advance(self.start, prefix))
        while pending and len(pending[0][0]) < _MAX_FORM_LENGTH:
            form, state = pending.popleft()
            if (line := self._lines[state]) != NO_LINE:
                yield form, line
            pending += [
                (form + letter, target) for letter, target in self._transitions[state].items()
            ]


class CompressedDictionary(Dictionary):
    """A `.bin` dictionary with its `.inf`."""

    def __init__(self, path: Path, data: bytes, inf: InfDocument, alphabet: Alphabet) -> None:
        """Read a dictionary from its bytes. Raises `FileError` if it is corrupt."""
        automaton = _load_automaton(path, data)
        if (last_line := int(automaton.lines.max())) >= len(inf.lines):
            cause = f"it needs line {last_line + 2:,}, which {inf.path.name} lacks"
            raise corruption_error(path, cause)
        super().__init__(automaton, alphabet, read_priority(path))
        self._inf = inf
        self._has_code = cache(inf.has_code)

    def has_code(self, code: str) -> bool:
        return self._has_code(code)

    def line_entries(self, form: str, line: int) -> list[DelaEntry]:
        return self._inf.entries(form, line)

    def line_lemmas(self, form: str, line: int) -> list[str]:
        return self._inf.lemmas(form, line)

    def code_classes(self, lines: IntArray) -> IntArray:
        return lines


def _load_automaton(path: Path, data: bytes) -> FormAutomaton:
    """Return the automaton of a `.bin`, from the user's cache if it is there."""
    if len(data) < MIN_CACHED_SIZE:
        return read_automaton(path, data)
    key = content_key(data)
    if sections := _AUTOMATON_CACHE.load(key):
        return FormAutomaton.from_sections(sections)
    automaton = read_automaton(path, data)
    _AUTOMATON_CACHE.store(key, automaton.to_sections())
    return automaton


load_compressed_dictionary = lru_cache(maxsize=32)(CompressedDictionary)
"""Returns a cached dictionary, with the states unpacked so far, while its files stay the same."""

Cursors = list[tuple[Dictionary, Cursor]]
"""The dictionaries in which some form begins with the text read so far, each with its cursor."""


def advance_all(cursors: Cursors, text: str) -> Cursors:
    """Return the cursors after reading some more text, without those that fail."""
    return [
        (dictionary, advanced)
        for dictionary, cursor in cursors
        if (advanced := dictionary.advance(cursor, text))
    ]
