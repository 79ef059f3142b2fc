"""A text as a string of symbols. Tokens that a grammar cannot tell apart get the same symbol."""

from collections.abc import Iterable
from itertools import compress, count
from typing import NamedTuple

from grammar_ls.formalisms.local.matching.classifier import Classifier, is_digits
from grammar_ls.formalisms.local.matching.lexicon import Compounds, Lexicon
from grammar_ls.formalisms.local.matching.tokens import Tokens
from grammar_ls.formalisms.local.model.terms import Meta
from grammar_ls.language.deadline import Deadline

MOST_REMEMBERED_TOKENS = 500_000


class Gap(NamedTuple):
    """What lies before a token."""

    has_space: bool
    edges: frozenset[Meta] = frozenset()
    """Whether the text starts or ends here."""

    def allows(self, guard: Meta, after_space: bool) -> bool:
        """Whether a term that reads no token can be crossed, before or after the space."""
        if guard is Meta.NO_BLANK:
            return after_space or not self.has_space
        return guard is Meta.EPSILON or guard in self.edges


class Symbol(NamedTuple):
    gap: Gap
    reads: frozenset[tuple[int, int]]
    """The terms that can be read from this token on, each with the number of tokens it takes."""


class Symbols:
    """The symbols of one grammar, numbered as they are met."""

    def __init__(self, classifier: Classifier, lexicon: Lexicon) -> None:
        self._classifier = classifier
        self._lexicon = lexicon
        self.table: list[Symbol] = []
        self._numbers: dict[Symbol, int] = {}
        self._of_token: dict[str, int] = {}
        self._reads: dict[str, frozenset[tuple[int, int]]] = {}

    def spell(self, tokens: Tokens, deadline: Deadline) -> list[int]:
        """A symbol for each token, and one for the end of the text."""
        if len(self._of_token) > MOST_REMEMBERED_TOKENS:
            self._of_token.clear()
            self._reads.clear()
        distinct = set(tokens.spaced)
        for token in distinct - self._of_token.keys():
            self._of_token[token] = self._classify(token, deadline)
        string = list(map(self._of_token.__getitem__, tokens.spaced))

        if self._classifier.has_numbers:
            digits = {token for token in distinct if is_digits(token.lstrip())}
            self._add_numbers(string, tokens, digits, deadline)
        if self._classifier.has_lookups:
            compounds = self._lexicon.compounds(tokens)
            if self._classifier.unknown_word_terms:
                self._know_parts(string, tokens, compounds)
            self._add_compounds(string, tokens, compounds, deadline)

        string.append(self.end(tokens.ends_in_space))
        gap, reads = self.table[string[0]]
        string[0] = self.number(Symbol(Gap(False, gap.edges | {Meta.TEXT_START}), reads))
        return string

    def end(self, has_space: bool) -> int:
        return self.number(Symbol(Gap(has_space, frozenset({Meta.TEXT_END})), frozenset()))

    def number(self, symbol: Symbol) -> int:
        if symbol not in self._numbers:
            self._numbers[symbol] = len(self.table)
            self.table.append(symbol)
        return self._numbers[symbol]

    def _classify(self, spaced: str, deadline: Deadline) -> int:
        token = spaced.lstrip()
        if token not in self._reads:
            deadline.check()
            terms = self._classifier.of_token(token, deadline)
            self._reads[token] = frozenset((term, 1) for term in terms)
        return self.number(Symbol(Gap(token != spaced), self._reads[token]))

    def _extended(self, symbol: int, reads: Iterable[tuple[int, int]]) -> int:
        gap, old = self.table[symbol]
        return self.number(Symbol(gap, old.union(reads)))

    def _add_numbers(
        self, string: list[int], tokens: Tokens, digits: set[str], deadline: Deadline
    ) -> None:
        """A number runs to its last digit, from whichever digit it is entered."""
        spaced = tokens.spaced
        number, following = "", -1
        for index in reversed(list(compress(count(), map(digits.__contains__, spaced)))):
            deadline.check()
            if following != index + 1 or spaced[following][0].isspace():
                number, end = "", index + 1
            number, following = spaced[index].lstrip() + number, index
            terms = self._classifier.of_number(number, deadline)
            string[index] = self._extended(string[index], ((term, end - index) for term in terms))

    def _add_compounds(
        self, string: list[int], tokens: Tokens, compounds: Compounds, deadline: Deadline
    ) -> None:
        """As in Unitex, a mask reads only its longest compound, and its filter sees only that."""
        for index, found in compounds.items():
            lengths = {
                term: length
                for length, entries in found
                for term in self._classifier.of_compound(entries)
            }
            reads = [
                (term, length)
                for term, length in lengths.items()
                if self._classifier.passes(
                    term, tokens.between(2 * index + 1, 2 * (index + length)), deadline
                )
            ]
            if reads:
                string[index] = self._extended(string[index], reads)

    def _know_parts(self, string: list[int], tokens: Tokens, compounds: Compounds) -> None:
        """As in Unitex, a word that is part of a compound anywhere in the text is not unknown."""
        spaced = tokens.spaced
        parts = {
            t.lstrip() for at, found in compounds.items() for t in spaced[at : at + found[-1][0]]
        }
        known = {token for token in set(spaced) if token.lstrip() in parts}
        unknown = {(term, 1) for term in self._classifier.unknown_word_terms}
        changed: dict[int, int] = {}
        for index in compress(count(), map(known.__contains__, spaced)):
            if (old := string[index]) not in changed:
                gap, reads = self.table[old]
                changed[old] = self.number(Symbol(gap, reads - unknown))
            string[index] = changed[old]
