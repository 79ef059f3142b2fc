"""Encodes a text as a string of input symbols, one for each token, for a local grammar to match.

A symbol is an equivalence class of tokens: those that the grammar cannot tell apart, because the
same terms (literals, classes of tokens and dictionary lookups) read them. This is the alphabet
compression that lexer generators apply to characters. A compound word, which is a dictionary form
of several tokens, is recorded in the symbol of its first token.
"""

from collections.abc import Collection, Iterable
from functools import cache
from itertools import repeat
from typing import NamedTuple

import numpy as np

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.model.terms import MetaSymbol
from grammar_ls.formalisms.local.runtime.arrays import IntArray, map_distinct, map_pairs
from grammar_ls.formalisms.local.runtime.classifier import TokenClassifier
from grammar_ls.formalisms.local.runtime.lexicon import (
    MIN_BULK_COUNT,
    CompoundWord,
    DelaLexicon,
    is_digits,
)
from grammar_ls.formalisms.local.runtime.tokenizer import TokenizedText

MAX_CACHED_TOKENS = 200_000

_NO_SYMBOL = -1


class TokenGap(NamedTuple):
    """The gap before a token: whether it has white space, and whether it is an end of the text."""

    has_space: bool
    anchors: frozenset[MetaSymbol] = frozenset()
    """`TEXT_START` if the text starts here, and `TEXT_END` if it ends here."""

    def satisfies(self, term: MetaSymbol, after_space: bool) -> bool:
        """Return whether a zero-width term holds here, before or after the white space."""
        if term is MetaSymbol.NO_BLANK:
            return after_space or not self.has_space
        return term is MetaSymbol.EPSILON or term in self.anchors


class InputSymbol(NamedTuple):
    """All that a grammar can observe of a token in its place in the text."""

    gap: TokenGap
    reads: frozenset[tuple[int, int]]
    """The id of each term that can be read from this token on, with the number of tokens it reads.

    That number is above 1 for a compound word, and for a number of several digits.
    """


class SymbolTable:
    """The input symbols of one grammar, which get their ids as they are first encountered."""

    def __init__(
        self, classifier: TokenClassifier, lexicon: DelaLexicon, gap_terms: Collection[MetaSymbol]
    ) -> None:
        """Start an empty table. Symbols ignore white space unless one of `gap_terms` tests it."""
        self._classifier = classifier
        self._lexicon = lexicon
        self.spaces_matter = MetaSymbol.BLANK in gap_terms or MetaSymbol.NO_BLANK in gap_terms
        self.symbols: list[InputSymbol] = []
        """The symbols so far, indexed by their ids."""
        self._ids: dict[InputSymbol, int] = {}
        self._id_by_token: dict[str, int] = {}
        self._symbol_for_terms = cache(self._intern_terms)
        self._id_by_compound: dict[tuple[int, str], int] = {}

    def encode_whole_text(self, tokens: TokenizedText, deadline: Deadline) -> IntArray:
        """Return the symbol id of each token of a complete text."""
        return self.encode(tokens, self.compound_parts(tokens), deadline, is_text_start=True)

    def encode(
        self,
        tokens: TokenizedText,
        compound_parts: Collection[str],
        deadline: Deadline,
        *,
        is_text_start: bool,
    ) -> IntArray:
        """Return the symbol id of each token of a text, which may be a window of a longer one.

        `compound_parts` are the words that occur in a compound anywhere in the whole text.
        """
        if len(self._id_by_token) + len(self._id_by_compound) > MAX_CACHED_TOKENS:
            self._id_by_token.clear()
            self._id_by_compound.clear()
        distinct_ids = self._encode_distinct_tokens(tokens, deadline)
        if compound_parts:
            words = map(str.lstrip, tokens.distinct_tokens)
            is_part = np.fromiter(map(compound_parts.__contains__, words), bool)
            distinct_ids[is_part] = map_distinct(
                self._without_unknown_word_terms, distinct_ids[is_part]
            )
        encoded: IntArray = distinct_ids[tokens.token_ids]

        # Numbers and compounds span several tokens, so they depend on a token's neighbours.
        if self._classifier.has_numbers:
            self._add_numbers(encoded, tokens, deadline)
        if self._classifier.has_lookups:
            starts, longest, compounds, _ = self._lexicon.compounds(tokens)
            encoded[starts] = map_pairs(
                lambda index, symbol: self._with_compounds(symbol, compounds[index], deadline),
                longest,
                encoded[starts],
            )
        if is_text_start:
            encoded[0] = self.at_text_start(encoded[0])
        return encoded

    def at_text_start(self, symbol: int) -> int:
        """Return the id that a token's symbol has if the token is the first of the text."""
        gap, reads = self.symbols[symbol]
        start_gap = TokenGap(has_space=False, anchors=gap.anchors | {MetaSymbol.TEXT_START})
        return self.intern(InputSymbol(start_gap, reads))

    def compound_parts(self, tokens: TokenizedText) -> set[str]:
        """Return the words that occur in a text's compounds, if the grammar has `<!DIC>`.

        `<!DIC>` reads unknown words. As in Unitex, a word that occurs in a compound does not count
        as unknown anywhere in the text.
        """
        if not self._classifier.unknown_word_terms:
            return set()
        texts = (word.text for word in self._lexicon.compounds(tokens).words)
        return {part.lstrip() for text in texts for part in self._lexicon.alphabet.split(text)}

    def end_symbol(self, has_space: bool) -> int:
        """Return the id of the symbol for the end of the text, with or without trailing space."""
        gap = TokenGap(has_space and self.spaces_matter, frozenset({MetaSymbol.TEXT_END}))
        return self.intern(InputSymbol(gap, frozenset()))

    def intern(self, symbol: InputSymbol) -> int:
        """Return the id of a symbol, which is added if it is new."""
        if symbol not in self._ids:
            self._ids[symbol] = len(self.symbols)
            self.symbols.append(symbol)
        return self._ids[symbol]

    def _encode_distinct_tokens(self, tokens: TokenizedText, deadline: Deadline) -> IntArray:
        """Return the id of each distinct token's symbol, leaving numbers and compounds aside."""
        distinct, id_by_token = tokens.distinct_tokens, self._id_by_token
        end = distinct[tokens.token_ids[-1]]
        id_by_token[end] = self.end_symbol(has_space=bool(end))
        ids = np.fromiter(map(id_by_token.get, distinct, repeat(_NO_SYMBOL)), np.int64)
        if new_indexes := np.flatnonzero(ids == _NO_SYMBOL).tolist():
            ids[new_indexes] = self._encode_new_tokens(tokens, new_indexes, deadline)
        return ids

    def _encode_new_tokens(
        self, tokens: TokenizedText, indexes: list[int], deadline: Deadline
    ) -> list[int]:
        """Classify some of a text's distinct tokens, and cache and return their symbols."""
        new_tokens = list(map(tokens.distinct_tokens.__getitem__, indexes))
        classifier = self._classifier
        if len(indexes) >= MIN_BULK_COUNT:
            term_sets = classifier.terms_for_tokens(tokens, indexes, deadline)
        else:
            term_sets = [
                classifier.terms_for_token(token.lstrip(), deadline) for token in new_tokens
            ]
        has_spaces = (
            map(str.startswith, new_tokens, repeat(" ")) if self.spaces_matter else repeat(False)
        )
        ids = list(map(self._symbol_for_terms, has_spaces, term_sets))
        self._id_by_token.update(zip(new_tokens, ids, strict=True))
        return ids

    def _intern_terms(self, has_space: bool, terms: frozenset[int]) -> int:
        reads = frozenset((term, 1) for term in terms)
        return self.intern(InputSymbol(TokenGap(has_space), reads))

    def _without_unknown_word_terms(self, symbol: int) -> int:
        gap, reads = self.symbols[symbol]
        unknown_word_reads = {(term, 1) for term in self._classifier.unknown_word_terms}
        return self.intern(InputSymbol(gap, reads - unknown_word_reads))

    def _with_reads(self, symbol: int, added: Iterable[tuple[int, int]]) -> int:
        gap, reads = self.symbols[symbol]
        return self.intern(InputSymbol(gap, reads.union(added)))

    def _add_numbers(self, encoded: IntArray, tokens: TokenizedText, deadline: Deadline) -> None:
        """Let `<NB>` read from each digit, which is a token of its own, to the number's end."""
        distinct = tokens.distinct_tokens
        is_digit = map_distinct(lambda index: is_digits(distinct[index].lstrip()), tokens.token_ids)
        next_digit = end = -1
        for index in reversed(np.flatnonzero(is_digit).tolist()):
            deadline.check()
            if next_digit != index + 1 or tokens.token_with_space(next_digit)[0] == " ":
                end = index + 1
            next_digit = index
            digits = tokens.text_between(2 * index + 1, 2 * end)
            terms = self._classifier.terms_for_number(digits, deadline)
            reads = [(term, end - index) for term in terms]
            encoded[index] = self._with_reads(encoded[index], reads)

    def _with_compounds(self, symbol: int, longest: CompoundWord, deadline: Deadline) -> int:
        """Return a symbol extended with the compound words that begin at its token.

        As in Unitex, a dictionary lookup reads only the longest compound that fits it, and the
        term's filter is tested only on that compound.
        """
        key = (symbol, longest.text)
        if key not in self._id_by_compound:
            compound_by_term: dict[int, CompoundWord] = {}
            compound: CompoundWord | None = longest
            while compound:
                terms = self._classifier.terms_for_compound(compound.entries)
                compound_by_term = dict.fromkeys(terms, compound) | compound_by_term
                compound = compound.shorter
            reads = [
                (term, word.token_count)
                for term, word in compound_by_term.items()
                if self._classifier.passes_filter(term, word.text, deadline)
            ]
            self._id_by_compound[key] = self._with_reads(symbol, reads)
        return self._id_by_compound[key]
