"""Finds example words for each term of a local grammar, for sentence generation.

A term is a unit that the grammar reads. A literal gives its own text, and a lexical mask (a pattern
such as `<V:P3s>`) gives forms from the dictionaries. For a class of tokens such as `<WORD>`, some
stock tokens are tried, and some guesses from the term's filter, a regular expression on the token.
"""

import re
from collections.abc import Iterator
from copy import copy
from functools import partial
from itertools import chain, islice, tee
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.formats.dela.reader import DelaEntry
from grammar_ls.formalisms.local.model.terms import (
    DictionaryLookup,
    LiteralTerm,
    MetaSymbol,
    TokenCategory,
    TokenClass,
)
from grammar_ls.formalisms.local.runtime.lexicon import is_digits
from grammar_ls.formalisms.local.runtime.machine import RtnMachine

MAX_WORDS_PER_CLASS = 3
MAX_FORMS_PER_MASK = 20
MAX_ENTRIES_TRIED = 50_000

# A mask's forms count as exhaustive only if the dictionaries have at most this many entries.
_MAX_EXHAUSTIVE_ENTRIES = 2000

# How many entries that begin like a mask's lemma are tried before all the others.
_MAX_NEARBY_ENTRIES = 2000

_STOCK_TOKENS = ("word", "Name", "WORD", "xyzzy", "1", ",", ".", "+", "a", "A")
_STOCK_NUMBERS = (*range(1, 101), 0, 1999, 2000, 2024, 12345, 123456)

_INNERMOST_GROUP = re.compile(r"(?<!\\)\(([^()]*)\)")
_REGEX_ELEMENT = re.compile(r"\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|\{\d*,?\d*\}|\\.|.")
_CLASS_MEMBERS = {"digit": "1", "upper": "A", "punct": ",", "space": " "}
"""An example character for some POSIX character classes, by the class's name."""


class TermSample(NamedTuple):
    """Some words that a term reads."""

    words: list[str]
    is_exhaustive: bool
    """Whether the term reads no other words, apart from their capitalised variants."""


class TermSampler:
    """A cache of the example words for each term of one grammar."""

    def __init__(self, machine: RtnMachine) -> None:
        self._machine = machine
        self._cache: dict[int, TermSample] = {}
        # A copy of a `tee` starts at the first entry, but no entry is read from a dictionary twice.
        (self._entries,) = tee(
            islice(machine.lexicon.entries_with_prefix(""), MAX_ENTRIES_TRIED), 1
        )

    def sample(self, term_id: int, deadline: Deadline) -> TermSample:
        """Return example words for the term with an id."""
        if term_id not in self._cache:
            self._cache[term_id] = self._find_sample(term_id, deadline)
        return self._cache[term_id]

    def boundary_words(self, other: "TermSampler", deadline: Deadline) -> Iterator[str]:
        """Yield dictionary forms that a term of this grammar reads and the other grammar may not.

        For each mask that the other grammar lacks, these are forms that no such mask of the other
        grammar reads. They are followed by the forms of the entries that only this grammar has.
        """
        own_ids, other_ids = self._masks_not_in(other), other._masks_not_in(self)
        tried: set[object] = set()
        for entry in copy(self._entries) if own_ids else ():
            deadline.check()
            if any(self._selects(term_id, entry, deadline) for term_id in own_ids):
                verdicts = tuple(other._selects(term_id, entry, deadline) for term_id in other_ids)
                if not all(verdicts) and (entry.codes, verdicts) not in tried:
                    tried.add((entry.codes, verdicts))
                    yield entry.form
        other_entries = set(copy(other._entries))
        yield from (entry.form for entry in copy(self._entries) if entry not in other_entries)

    def _masks_not_in(self, other: "TermSampler") -> list[int]:
        """Return the ids of the dictionary lookups that another grammar does not have."""
        other_terms = set(other._machine.tables.terms)
        return [
            term_id
            for term_id, term in enumerate(self._machine.tables.terms)
            if isinstance(term, DictionaryLookup) and term not in other_terms
        ]

    def _selects(self, term_id: int, entry: DelaEntry, deadline: Deadline) -> bool:
        classifier = self._machine.classifier
        fits_mask = bool(classifier.matching_entries(term_id, [entry]))
        return fits_mask and classifier.passes_filter(term_id, entry.form, deadline)

    def _find_sample(self, term_id: int, deadline: Deadline) -> TermSample:
        term = self._machine.tables.terms[term_id]
        if isinstance(term, MetaSymbol):
            is_tag = term is MetaSymbol.SENTENCE_TAG
            return TermSample(["{S}"] if is_tag else ["a", "e"], is_tag)
        if isinstance(term, LiteralTerm) and not term.complement:
            return TermSample([term.text], True)

        guesses = list(_guess_matches(term.filter.pattern)) if term.filter else []
        if isinstance(term, DictionaryLookup) and not term.mask.negated:
            forms = list(
                islice(self._matching_forms(term_id, term, deadline), MAX_FORMS_PER_MASK + 1)
            )
            entry_count = sum(1 for _ in islice(copy(self._entries), _MAX_EXHAUSTIVE_ENTRIES + 1))
            return TermSample(
                forms[:MAX_FORMS_PER_MASK],
                entry_count <= _MAX_EXHAUSTIVE_ENTRIES and len(forms) <= MAX_FORMS_PER_MASK,
            )
        is_number = isinstance(term, TokenClass) and term.category is TokenCategory.NUMBER
        candidates = chain(map(str, _STOCK_NUMBERS) if is_number else (), guesses, _STOCK_TOKENS)
        words = (
            word for word in dict.fromkeys(candidates) if self._term_reads(term_id, word, deadline)
        )
        return TermSample(list(islice(words, MAX_WORDS_PER_CLASS)), False)

    def _matching_forms(
        self, term_id: int, term: DictionaryLookup, deadline: Deadline
    ) -> Iterator[str]:
        """Yield the distinct dictionary forms that fit a term's mask and its filter."""
        machine, seen = self._machine, set()
        lemma = term.mask.lemma or (min(term.mask.required) if term.mask.is_bare else "")
        # Only the start of a large dictionary is tried, so a lemma's forms are sought by prefix.
        nearby_entries = (
            machine.lexicon.entries_with_prefix(lemma[: max(len(lemma) - 2, 2)]) if lemma else ()
        )
        mask = term.mask
        by_codes_alone = not (mask.form or mask.lemma or mask.is_bare or mask.entry_kind)
        rejected_codes: set[object] = set()
        for entry in chain(islice(nearby_entries, _MAX_NEARBY_ENTRIES), copy(self._entries)):
            if entry.codes in rejected_codes or entry.form in seen:
                continue
            deadline.check()
            if not machine.classifier.matching_entries(term_id, [entry]):
                if by_codes_alone:
                    rejected_codes.add(entry.codes)
            elif machine.classifier.passes_filter(term_id, entry.form, deadline):
                seen.add(entry.form)
                yield entry.form

    def _term_reads(self, term_id: int, text: str, deadline: Deadline) -> bool:
        classifier = self._machine.classifier
        if is_digits(text) and term_id in classifier.terms_for_number(text, deadline):
            return True
        is_token = len(self._machine.lexicon.alphabet.split(text)) == 1
        return is_token and term_id in classifier.terms_for_token(text, deadline)


def _guess_matches(pattern: str) -> Iterator[str]:
    """Yield texts that a filter may accept. Each is tested, so a wrong guess is harmless."""
    for choice in range(4):
        # Each group is replaced by one of its alternatives, the innermost groups first.
        flattened, replaced = f"({pattern})", 1
        while replaced:
            flattened, replaced = _INNERMOST_GROUP.subn(
                partial(_choose_alternative, choice), flattened
            )
        letters: list[str] = []
        for element in _REGEX_ELEMENT.findall(flattened):
            if element[0] == "{" and len(element) > 1:
                letters += letters[-1:] * (min(int(re.findall(r"\d+", element + "1")[0]), 50) - 1)
            elif element not in "^$*+?":
                letters.append(_example_character(element))
        if guess := "".join(letters).strip():
            yield from (guess, guess.capitalize(), f"word{guess}", f"{guess}word", f"Word{guess}")


def _choose_alternative(choice: int, group: re.Match[str]) -> str:
    alternatives = group[1].split("|")
    return alternatives[choice % len(alternatives)]


def _example_character(element: str) -> str:
    """Return a character that one element of a regular expression probably matches."""
    if element == ".":
        return "a"
    if len(element) < 3:
        return element[-1]
    if element[1] == "^":
        return next((letter for letter in "ab1" if letter not in element), "z")
    return _CLASS_MEMBERS.get(element[3:8], "a") if element.startswith("[[:") else element[1]
