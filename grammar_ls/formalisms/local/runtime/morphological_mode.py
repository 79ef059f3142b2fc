"""Matches terms in morphological mode, where the text is read letter by letter, not by tokens.

A local grammar enters this mode at `$<` and leaves it at `$>`. A term is a unit that the grammar
reads: a literal, a class of tokens, or a lexical mask (a pattern over dictionary entries). A
position is a `TextView`'s code for a point in the text, which may be inside a token.
"""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.formats.dela.reader import DelaEntry
from grammar_ls.formalisms.local.model.terms import (
    DictionaryLookup,
    LetterCase,
    LiteralTerm,
    MetaSymbol,
    Term,
    TokenCategory,
    TokenClass,
)
from grammar_ls.formalisms.local.runtime.classifier import SENTENCE_TAG, STOP_TAG, TokenClassifier
from grammar_ls.formalisms.local.runtime.lexicon import DelaLexicon, is_digits
from grammar_ls.formalisms.local.runtime.text_view import TextView
from grammar_ls.lazy import lazy
from grammar_ls.text.normalization import to_nfc


class TermPrefix(NamedTuple):
    """What some terms make of a text that is being read letter by letter."""

    complete: frozenset[int]
    """The terms that read exactly this text."""
    incomplete: frozenset[int]
    """The terms that may read a longer text which begins with it."""


_NO_TERMS = frozenset[int]()
_NO_PREFIX = TermPrefix(_NO_TERMS, _NO_TERMS)


class LetterMatcher:
    """The matcher of one grammar's terms between `$<` and `$>`.

    There a class of tokens reads one character, a literal reads its letters, and a lexical mask
    reads any dictionary form with which the text continues.
    """

    def __init__(
        self, terms: Sequence[Term], classifier: TokenClassifier, lexicon: DelaLexicon
    ) -> None:
        self._terms = terms
        self._classifier = classifier
        self._lexicon = lexicon
        self._alphabet = lexicon.alphabet
        self._literal_prefixes: dict[str, TermPrefix] = {}
        self._lookups_by_entry: dict[Hashable, frozenset[int]] = {}

    @lazy
    def _masks(self) -> dict[int, DictionaryLookup]:
        terms = enumerate(self._terms)
        return {term_id: term for term_id, term in terms if isinstance(term, DictionaryLookup)}

    @lazy
    def lookups(self) -> frozenset[int]:
        """The terms that are dictionary lookups."""
        return frozenset(self._masks)

    @lazy
    def _unfinished_form(self) -> TermPrefix:
        return TermPrefix(_NO_TERMS, self.lookups)

    @lazy
    def _lookups_by_code(self) -> defaultdict[str | None, list[int]]:
        """The lookups, each under the rarest code that it requires, or else under `None`."""
        counts = Counter(code for term in self._masks.values() for code in term.mask.required)
        by_code: defaultdict[str | None, list[int]] = defaultdict(list)
        for term_id, term in self._masks.items():
            codes = () if term.mask.is_bare or term.complement else term.mask.required
            by_code[min(codes, key=counts.__getitem__, default=None)].append(term_id)
        return by_code

    @lazy
    def _terms_by_initial(self) -> dict[str | None, list[int]]:
        """The literals by their case-folded first letters. `None` has the other non-lookups."""
        by_initial: dict[str | None, list[int]] = {None: []}
        for term_id, term in enumerate(self._terms):
            if isinstance(term, LiteralTerm) and not term.complement:
                by_initial.setdefault(self._alphabet.fold(term.text[0]), []).append(term_id)
            elif not isinstance(term, DictionaryLookup):
                by_initial[None].append(term_id)
        return by_initial

    @lazy
    def _named_words(self) -> set[str | None]:
        """The lemmas and the forms that some mask asks for."""
        masks = [term.mask for term in self._masks.values()]
        names = {name for mask in masks for name in (mask.lemma, mask.form) if name is not None}
        return {*names, *self._classifier.bare_lemmas}

    def next_letter(self, view: TextView, position: int) -> str:
        """Return the character at a position, or "" at the text's end and at a `{STOP}` tag."""
        view.symbol_at(position)  # This records that the result depends on the token.
        offset = view.offset(position)
        return "" if view.text.startswith(STOP_TAG, offset) else view.text[offset : offset + 1]

    def terms_starting_with(self, letter: str, deadline: Deadline) -> frozenset[int]:
        """Return the terms that may read a text which begins with a letter."""
        if not letter:
            return _NO_TERMS
        return self.lookups.union(*self.read_literal_prefix(letter, deadline))

    def read_literal_prefix(self, text: str, deadline: Deadline) -> TermPrefix:
        """Return what the terms other than lookups make of a text. `{S}` counts as one letter."""
        if text not in self._literal_prefixes:
            if len(text) == 1:
                by_initial = self._terms_by_initial
                term_ids = [*by_initial.get(self._alphabet.fold(text), ()), *by_initial[None]]
                fitting = {term for term in term_ids if self._can_start(term, text, deadline)}
            else:
                begun = self.read_literal_prefix(text[:-1], deadline).incomplete
                fitting = {term for term in begun if self._continues(term, text)}
            incomplete = frozenset(term for term in fitting if self._length(term) > len(text))
            self._literal_prefixes[text] = TermPrefix(frozenset(fitting - incomplete), incomplete)
        return self._literal_prefixes[text]

    def read_form_prefix(self, text: str, deadline: Deadline) -> TermPrefix:
        """Return what the dictionary lookups make of a text, in a language other than Arabic."""
        entries, may_continue, _ = self._lexicon.morphological.prefix(text)
        if not entries:
            return self._unfinished_form if may_continue else _NO_PREFIX
        passes_filter = self._classifier.passes_filter
        fitting = _NO_TERMS.union(*map(self._lookups_reading, entries))
        complete = frozenset([term for term in fitting if passes_filter(term, text, deadline)])
        return TermPrefix(complete, self.lookups if may_continue else _NO_TERMS)

    def read(
        self, term_id: int, view: TextView, position: int, deadline: Deadline
    ) -> Iterator[tuple[int, DelaEntry | None]]:
        """Yield each position that reading a term leads to, with the dictionary entry read, if any.

        The term must be one that `terms_starting_with` returns for the next letter.
        """
        term, start = self._terms[term_id], view.offset(position)
        if isinstance(term, DictionaryLookup):
            classifier = self._classifier
            for end, entries in self._lexicon.morphological.entries_by_prefix(view.text, start):
                end_position = view.position_at(end)
                # Whether a longer form follows depends on the next token too.
                view.symbol_at(end_position)
                matching = classifier.matching_entries(term_id, entries)
                if matching and classifier.passes_filter(term_id, view.text[start:end], deadline):
                    yield from ((end_position, entry) for entry in matching)
        elif isinstance(term, LiteralTerm) and not term.complement:
            end = start + len(term.text)
            if end <= len(view.text) and self._matches(term, term.text, view.text[start:end]):
                yield view.position_at(end), None
        elif term is MetaSymbol.SENTENCE_TAG:
            if view.text.startswith(SENTENCE_TAG, start):
                yield view.position_at(start + len(SENTENCE_TAG)), None
        else:
            yield view.position_at(start + 1), None

    def _lookups_reading(self, entry: DelaEntry) -> frozenset[int]:
        """Return the lookups whose masks an entry fits. Most entries differ only in their codes."""
        named = self._named_words
        is_named = named and (to_nfc(entry.lemma) in named or to_nfc(entry.form) in named)
        key = entry if is_named else entry.codes
        if key not in self._lookups_by_entry:
            by_code, matching_entries = self._lookups_by_code, self._classifier.matching_entries
            candidates = {
                term for code in (None, *entry.codes.grammatical) for term in by_code[code]
            }
            fitting = [term for term in candidates if matching_entries(term, [entry])]
            self._lookups_by_entry[key] = frozenset(fitting)
        return self._lookups_by_entry[key]

    def _length(self, term_id: int) -> int:
        """Return the number of letters that a term other than a lookup reads."""
        term = self._terms[term_id]
        return len(term.text) if isinstance(term, LiteralTerm) and not term.complement else 1

    def _continues(self, term_id: int, text: str) -> bool:
        """Return whether the last letter of a text fits a literal, as all the others do."""
        term = self._terms[term_id]
        assert isinstance(term, LiteralTerm)
        return self._matches(term, term.text[len(text) - 1], text[-1])

    def _matches(self, term: LiteralTerm, pattern: str, text: str) -> bool:
        return pattern == text or (
            not term.case_sensitive and self._alphabet.matches_spelling(pattern, text)
        )

    def _can_start(self, term_id: int, letter: str, deadline: Deadline) -> bool:
        term = self._terms[term_id]
        if term is MetaSymbol.SENTENCE_TAG:
            return letter == SENTENCE_TAG[0]
        if isinstance(term, MetaSymbol):
            return term is MetaSymbol.LETTER and self._alphabet.is_word(letter)
        if isinstance(term, LiteralTerm):
            pattern = term.text if term.complement else term.text[0]
            return self._matches(term, pattern, letter) != term.complement
        assert isinstance(term, TokenClass)
        # Unitex applies a filter to a letter only under `<TOKEN>`.
        is_filtered = term.category is not TokenCategory.WORD and not term.case
        if is_filtered and not self._classifier.passes_filter(term_id, letter, deadline):
            return False
        return self._is_in_class(term, letter) != term.complement

    def _is_in_class(self, term: TokenClass, letter: str) -> bool:
        alphabet = self._alphabet
        is_letter = alphabet.is_word(letter)
        if term.case:
            has_case = alphabet.is_lower if term.case is LetterCase.LOWER else alphabet.is_upper
            return is_letter and has_case(letter)
        return {
            TokenCategory.TOKEN: True,
            TokenCategory.WORD: is_letter,
            TokenCategory.SYMBOL: not is_letter,
            TokenCategory.NUMBER: is_digits(letter),
            TokenCategory.PUNCTUATION: unicodedata.category(letter)[0] == "P",
        }[term.category]
