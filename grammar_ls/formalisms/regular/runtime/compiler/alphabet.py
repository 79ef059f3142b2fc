"""Computes a regular grammar's alphabet Σ, and its partition into character classes (minterms).

This stage of the compiler comes before any automaton is built. It works on terms, which are the
grammar's expressions with macros and imports expanded. Two characters share a class if no term
distinguishes them.

A grammar may read tokens instead of characters. A token has features, such as its `form`, and is
encoded as a string with one character for each feature, which stands for that feature's value.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import chain

from grammar_ls.formalisms.regular.model.characters import (
    ASCII,
    UNICODE,
    CharClasses,
    CharSet,
    merge_ranges,
    singleton,
)
from grammar_ls.formalisms.regular.model.expressions import Settings
from grammar_ls.formalisms.regular.model.multichar import MulticharSymbols
from grammar_ls.formalisms.regular.runtime.compiled import CompiledGrammar, to_fst_label
from grammar_ls.formalisms.regular.runtime.compiler import terms
from grammar_ls.formalisms.regular.runtime.compiler.terms import Term
from grammar_ls.formalisms.regular.runtime.token_encoding import FORM, TokenEncoding


class Alphabet:
    """The input symbols that all the automata of one compilation share."""

    def __init__(self, roots: Sequence[Term], settings: Settings) -> None:
        all_terms = terms.subterms(roots)
        reads_tokens = settings.input_type == "tokens"
        self.token_encoding = _build_token_encoding(all_terms) if reads_tokens else None
        self.multichar = MulticharSymbols(chain.from_iterable(map(_declared_symbols, all_terms)))
        mentioned = [char_set for term in all_terms for char_set in self._mentioned_sets(term)]
        mentioned += self.multichar.singletons()
        if self.token_encoding:
            self._wildcard_sets = self.token_encoding.char_sets({})
        elif settings.alphabet == "used":
            self._wildcard_sets = [merge_ranges(chain.from_iterable(mentioned))]
        else:
            self._wildcard_sets = [
                UNICODE
                if settings.unicode
                else merge_ranges(chain(ASCII, *self.multichar.singletons()))
            ]
        self.classes = CharClasses.minterms_of([*mentioned, *self._wildcard_sets])

    def char_sets(self, term: Term) -> list[CharSet]:
        """Return the sequence of character sets that a `OneOf`, `Sigma` or `TokenTest` reads.

        A character needs one set, and a token needs one set for each feature of its encoding.
        In a grammar over characters, a `TokenTest` reads any character, as `Sigma` does.
        """
        if isinstance(term, terms.OneOf):
            return [term.characters]
        if isinstance(term, terms.TokenTest) and self.token_encoding:
            return self.token_encoding.char_sets(term.constraints)
        return self._wildcard_sets

    def encode_words(self, term: terms.WordList) -> Collection[str]:
        """Return the words of a list, with each multi-character symbol as one character."""
        return list(map(self.multichar.encode, term.words)) if self.multichar else term.words

    def imported_sets(self, grammar: CompiledGrammar) -> list[CharSet]:
        """Return the classes of an imported grammar, with its symbols numbered as they are here."""
        return [
            self.multichar.adopt(members, grammar.multichar) for members in grammar.classes.sets
        ]

    def _mentioned_sets(self, term: Term) -> Iterator[CharSet]:
        """Yield the character sets that a term itself mentions, leaving out its operands."""
        if isinstance(term, terms.WordList):
            yield from map(singleton, sorted(set("".join(self.encode_words(term)))))
        elif isinstance(term, terms.PairTable):
            sides = map(self.multichar.encode, chain.from_iterable(term.pairs))
            yield from map(singleton, sorted(set("".join(sides))))
        elif isinstance(term, terms.Precompiled):
            sets = self.imported_sets(term.grammar)
            yield from (sets[ord(symbol)] for symbol in sorted(_used_symbols(term.grammar)))
        elif isinstance(term, terms.OneOf) or (
            isinstance(term, terms.TokenTest) and self.token_encoding
        ):
            yield from self.char_sets(term)


def _declared_symbols(term: Term) -> Collection[str]:
    if isinstance(term, terms.Precompiled):
        return term.grammar.multichar.names
    return term.words if isinstance(term, terms.Symbol) else ()


def _used_symbols(compiled: CompiledGrammar) -> set[str]:
    """Return the character classes that any arc reads or writes, each as `chr(class index)`."""
    symbols = set[str]().union(*compiled.transitions)
    for pattern in compiled.patterns:
        for row in pattern.transducer.transitions if pattern.transducer else ():
            for label in map(to_fst_label, row):
                symbols.update((label.input, label.output))
    return symbols - {""}


def _build_token_encoding(all_terms: Sequence[Term]) -> TokenEncoding:
    """Return an encoding of the feature values that the terms test. `form` is always a feature."""
    values: dict[str, set[str]] = {FORM: set()}
    for term in all_terms:
        if isinstance(term, terms.TokenTest):
            for feature, allowed in term.constraints.items():
                values.setdefault(feature, set()).update(allowed)
    return TokenEncoding({feature: sorted(mentioned) for feature, mentioned in values.items()})
