"""Matches terms in morphological mode, where the text is read letter by letter, not by tokens.

A local grammar enters this mode at `$<` and leaves it at `$>`. A term is a unit that the grammar
reads: a literal, a class of tokens, or a lexical mask (a pattern over dictionary entries). A
position is a `TextView`'s code for a point in the text, which may be inside a token.
"""

import unicodedata
from collections.abc import Iterator, Sequence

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

    def next_letter(self, view: TextView, position: int) -> str:
        """Return the character at a position, or "" at the text's end and at a `{STOP}` tag."""
        view.symbol_at(position)  # This records that the result depends on the token.
        offset = view.offset(position)
        return "" if view.text.startswith(STOP_TAG, offset) else view.letter_at(offset)

    def terms_starting_with(self, letter: str, deadline: Deadline) -> frozenset[int]:
        """Return the terms that may read a text which begins with a letter."""
        if not letter:
            return frozenset()
        term_ids = range(len(self._terms))
        return frozenset(term for term in term_ids if self._can_start(term, letter, deadline))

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
                # These two calls record how far the lookup has looked. Whether a longer form
                # follows depends on the next character too.
                view.letter_at(end - 1)
                view.symbol_at(end_position)
                matching = classifier.matching_entries(term_id, entries)
                if matching and classifier.passes_filter(term_id, view.text[start:end], deadline):
                    yield from ((end_position, entry) for entry in matching)
        elif isinstance(term, LiteralTerm) and not term.complement:
            letters = enumerate(term.text, start)
            if all(self._matches(term, letter, view.letter_at(at)) for at, letter in letters):
                yield view.position_at(start + len(term.text)), None
        elif term is MetaSymbol.SENTENCE_TAG:
            if view.text.startswith(SENTENCE_TAG, start):
                yield view.position_at(start + len(SENTENCE_TAG)), None
        else:
            yield view.position_at(start + 1), None

    def reads_letter(self, term_id: int, matched: int, letter: str, deadline: Deadline) -> bool:
        """Return whether a term can read a letter, after `matched` letters if it is a literal."""
        term = self._terms[term_id]
        if matched and isinstance(term, LiteralTerm):
            return self._matches(term, term.text[matched], letter)
        return self._can_start(term_id, letter, deadline)

    def reads_only_letters(self, term_id: int, matched: int) -> bool:
        """Return whether all that `reads_letter` allows for a term are letters of the alphabet."""
        term = self._terms[term_id]
        if isinstance(term, LiteralTerm):
            return not term.complement and self._alphabet.is_word(term.text[matched])
        if isinstance(term, TokenClass):
            return not term.complement and (bool(term.case) or term.category is TokenCategory.WORD)
        return term is MetaSymbol.LETTER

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
        if isinstance(term, DictionaryLookup):
            return True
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
