"""Generates the inputs that a compiled regular grammar accepts, by walking its minimal DFA.

The DFA is the union of the grammar's patterns (named regular expressions), and its symbols stand
for character classes. A grammar over tokens reads each token as a fixed number of symbols, and may
have a scanner: a second regular grammar that splits the text into tokens.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, islice, product
from random import Random
from typing import cast

from grammar_ls.automata.dfa import Dfa
from grammar_ls.automata.minimization import minimize
from grammar_ls.automata.words import (
    labels_towards_final,
    random_word,
    shortest_words,
    words_by_length,
)
from grammar_ls.core.deadline import Deadline
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.regular.model import characters
from grammar_ls.formalisms.regular.runtime.compiled import CompiledGrammar, Fsm
from grammar_ls.formalisms.regular.runtime.compiler.budget import Budget
from grammar_ls.formalisms.regular.runtime.compiler.nfa import FINAL, INITIAL, Nfa
from grammar_ls.formalisms.regular.runtime.matching.driver import Driver
from grammar_ls.formalisms.regular.runtime.token_encoding import FORM, LEMMA

MAX_CLASS_MEMBERS = 1000
"""How many characters of a large character class are used."""
MAX_RANDOM_CHOICES = 26
"""A random input chooses among a label's first texts only, which are the most readable ones."""
MAX_SAMPLE_PATHS = 20
EXAMPLES_PER_TOKEN_TYPE = 3


class InputGenerator:
    """Generates the inputs of one pattern, or of a whole grammar.

    Each arc label of the DFA stands for several texts: the characters of a class, or, in a grammar
    over tokens, the words that are encoded alike. So one path gives many inputs. The input that
    takes the first text of every label is called the path's representative.
    """

    def __init__(
        self, compiled: CompiledGrammar, pattern_index: int | None, driver: Driver, budget: Budget
    ) -> None:
        """Build the automaton of one pattern, or of the whole grammar if the index is `None`."""
        finals = frozenset(
            state
            for state, indices in compiled.accepting.items()
            if pattern_index is None or pattern_index in indices
        )
        self._dfa = minimize(Dfa(compiled.transitions, finals))
        self._separator = " " if compiled.token_encoding else ""
        if compiled.token_encoding:
            self._texts = _build_vocabulary(compiled, driver, budget.deadline)
            self._dfa = minimize(_relabel_with_words(self._dfa, list(self._texts)))
            self._is_incomplete = True
        else:
            labels = set[str]().union(*self._dfa.transitions)
            self._texts = {
                label: list(
                    map(
                        compiled.multichar.decode,
                        _printable_members(compiled.classes.sets[ord(label)]),
                    )
                )
                for label in labels
            }
            sizes = map(len, self._texts.values())
            self._is_incomplete = any(size >= MAX_CLASS_MEMBERS for size in sizes)
        if pattern_index is None and compiled.input_type == "scanner":
            self._dfa = _kleene_plus(self._dfa, budget)  # A scanner accepts a sequence of tokens.

    def shortest_first(self, deadline: Deadline) -> Iterator[str]:
        """Yield the inputs in order of length. Within one length, the representatives come first.

        Raises `LimitError` at the end if some characters or words had to be left out.
        """
        for paths_of_length in words_by_length(self._dfa, deadline.check):
            yield from map(self._representative, paths_of_length())
            for path in paths_of_length():
                others = islice(product(*(self._texts[label] for label in path)), 1, None)
                yield from map(self._separator.join, others)
        if self._is_incomplete:
            raise LimitError("it accepts more characters or words than can be listed")

    def shortest_representatives(self) -> Iterator[str]:
        """Yield the representatives of a few of the shortest paths."""
        return map(self._representative, shortest_words(self._dfa, MAX_SAMPLE_PATHS))

    def at_random(self, rng: Random) -> Iterator[str]:
        """Yield the inputs of random walks endlessly, or nothing if the language is empty."""
        towards_final = labels_towards_final(self._dfa)
        while self._dfa.finals:
            path = random_word(self._dfa, rng, towards_final)
            yield self._separator.join(
                rng.choice(self._texts[label][:MAX_RANDOM_CHOICES]) for label in path
            )

    def _representative(self, path: Sequence[str]) -> str:
        return self._separator.join(self._texts[label][0] for label in path)


def _kleene_plus(dfa: Dfa[str], budget: Budget) -> Dfa[str]:
    nfa = Nfa(budget)
    nfa.embed(INITIAL, cast(Fsm, dfa), FINAL)
    nfa.add_arc(FINAL, None, INITIAL)
    return cast(Dfa[str], nfa.to_minimal_dfa())


def _printable_members(char_set: characters.CharSet) -> list[str]:
    """Return the most readable member of a class, followed by its first printable members."""
    printable = filter(str.isprintable, characters.members(char_set))
    candidates = chain(characters.sample_member(char_set), printable)
    return list(dict.fromkeys(islice(candidates, MAX_CLASS_MEMBERS + 1)))


def _build_vocabulary(
    compiled: CompiledGrammar, driver: Driver, deadline: Deadline
) -> dict[str, list[str]]:
    """Return words for a grammar over tokens, grouped by the symbols that encode them.

    The words are the forms and lemmas that the patterns mention, one word that the patterns
    probably do not mention, and a few examples of each of the scanner's patterns.
    """
    assert compiled.token_encoding is not None
    values = compiled.token_encoding.values
    words = [*values[FORM], *values.get(LEMMA, ()), "word"]
    if compiled.scanner:
        words += _scanner_examples(compiled.scanner)

    vocabulary: dict[str, list[str]] = {}
    for word in dict.fromkeys(words):
        if symbols := driver.recognize(word, deadline).symbols:
            vocabulary.setdefault(symbols, []).append(word)
    return vocabulary


def _scanner_examples(scanner: CompiledGrammar) -> Iterator[str]:
    """Yield, for each pattern of a scanner, the shortest texts that it tokenizes."""
    for index in range(len(scanner.patterns)):
        finals = frozenset(
            state for state, indices in scanner.accepting.items() if indices[0] == index
        )
        dfa = minimize(Dfa(scanner.transitions, finals))
        for symbols in shortest_words(dfa, EXAMPLES_PER_TOKEN_TYPE):
            yield " ".join(scanner.multichar.decode(scanner.classes.sample_text(symbols)).split())


def _relabel_with_words(dfa: Dfa[str], encoded_words: Sequence[str]) -> Dfa[str]:
    """Return an automaton that reads all the symbols of an encoded word in one transition."""

    def state_after(state: int | None, symbols: str) -> int | None:
        for symbol in symbols:
            state = None if state is None else dfa.transitions[state].get(symbol)
        return state

    rows = [
        {word: target for word in encoded_words if (target := state_after(state, word)) is not None}
        for state in range(len(dfa.transitions))
    ]
    return Dfa(rows, dfa.finals)
