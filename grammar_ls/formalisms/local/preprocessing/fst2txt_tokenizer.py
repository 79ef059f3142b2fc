"""Tokenises a text for a preprocessing graph, and decides which of the graph's terms read what.

Unitex's Fst2Txt reads characters and not tokens, which makes it differ from a search:

- A line end is no white space. It is a character that only `<^>` reads.
- A quoted word also matches the end of a longer word, and `<L>` reads one letter of a word.
- `<PNC>` reads a punctuation mark, or three full stops together.

The matcher needs tokens, so the text is first split into runs of letters, digits or full stops, and
each distinct run is cut wherever some term of the graph can begin. A term that reads the rest of
its run then reads several tokens, as a compound word does in a search.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.model.alphabet import TAG_PATTERN, compile_pattern
from grammar_ls.formalisms.local.model.preprocessing_terms import TextClass, text_class_of
from grammar_ls.formalisms.local.model.terms import (
    LiteralTerm,
    MetaSymbol,
)
from grammar_ls.formalisms.local.runtime.arrays import IntArray
from grammar_ls.formalisms.local.runtime.classifier import SENTENCE_TAG
from grammar_ls.formalisms.local.runtime.input_symbols import (
    MAX_CACHED_TOKENS,
    InputSymbol,
    TokenGap,
)
from grammar_ls.formalisms.local.runtime.lexicon import is_digits
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.tokenizer import TokenSequence

# Besides the Latin marks, these are Thai, Chinese and Japanese ones. The comma is not among them,
# although Unitex's manual says so.
_PUNCTUATION = frozenset(".;!?:¿¡๏๚๛、。・")
_ELLIPSIS = "..."


_Reads = list[tuple[int, int]]
"""The ids of the terms that read from a token on, each with the number of tokens that it reads."""


class EncodedText(NamedTuple):
    """The tokens of a text, with the input symbol of each."""

    tokens: TokenSequence
    symbols: IntArray
    is_run_start: NDArray[np.bool_]
    """For each token, whether it is the first of its run."""
    is_tag: NDArray[np.bool_]
    """For each token, whether it is a tag such as `{S}`, at which no match may start."""


_EncodedRun = tuple[Sequence[str], Sequence[int]]
"""The tokens of a run, the first with any space before it, and their input symbols."""


class _RunTable(dict[str, int]):
    """Numbers the runs as they are looked up, and lists the tokens of all of them in columns."""

    def __init__(self, encode_run: Callable[[str], _EncodedRun]) -> None:
        self._encode_run = encode_run
        self.tokens: list[str] = []
        self.widths, self.symbols = array("q"), array("q")
        """For each of `tokens`, its length and its input symbol."""
        self.first_tokens = array("q", [0])
        """For each run the index of its first token, and at the end the number of tokens."""
        self.spaces, self.tags = array("b"), array("b")
        """For each run, whether it begins with a space and whether it is a tag."""

    def __missing__(self, run: str) -> int:
        tokens, symbols = self._encode_run(run)
        self.tokens += tokens
        self.widths.extend(map(len, tokens))
        self.symbols.extend(symbols)
        self.first_tokens.append(len(self.tokens))
        self.spaces.append(run[:1] == " ")
        self.tags.append(run[-1:] == "}" and "{" in run)
        self[run] = run_id = len(self)
        return run_id


class Fst2TxtTokenizer:
    """The tokeniser of one preprocessing graph. It caches the runs that it has seen."""

    def __init__(self, machine: RtnMachine) -> None:
        self._alphabet = alphabet = machine.lexicon.alphabet
        self._is_lower, self._is_upper = cache(alphabet.is_lower), cache(alphabet.is_upper)
        self._symbol_table = machine.symbol_table
        pattern = rf"(?s) ?(?:{alphabet.letter_pattern}+|[0-9]+|\.+|{TAG_PATTERN}|.|\Z)"
        self._run_pattern = compile_pattern(pattern)
        self._table = _RunTable(self._encode_run)
        self._symbol_id = cache(self._intern_symbol)
        self._class_terms: dict[TextClass, list[int]] = {name: [] for name in TextClass}
        self._exact_literals: dict[str, list[int]] = defaultdict(list)
        self._literals_by_key: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for term_id, term in enumerate(machine.tables.terms):
            if term is MetaSymbol.SENTENCE_TAG:
                self._exact_literals[SENTENCE_TAG].append(term_id)
            elif isinstance(term, LiteralTerm) and term.case_sensitive:
                self._exact_literals[term.text].append(term_id)
            elif isinstance(term, LiteralTerm):
                self._literals_by_key[alphabet.fold(term.text)].append((term_id, term.text))
            elif name := text_class_of(term):
                self._class_terms[name].append(term_id)
        self._quoted_words = tuple(filter(alphabet.is_word, self._exact_literals))

    def encode(self, text: str, deadline: Deadline, *, is_text_start: bool) -> EncodedText:
        """Return the tokens and symbols of a text in NFC, which may be a window of a longer one."""
        runs = self._run_pattern.findall(text)
        if runs[-2:] == [" ", ""]:  # The end of the text has been matched twice.
            runs.pop()
        if len(self._table) > MAX_CACHED_TOKENS:
            self._table = _RunTable(self._encode_run)
        table = self._table
        run_ids = np.fromiter(map(table.__getitem__, runs), np.int64, len(runs))
        deadline.check()

        # Each run of the text is expanded to its range of the table's tokens.
        first_tokens = np.take(table.first_tokens, run_ids)
        counts = np.take(table.first_tokens, run_ids + 1) - first_tokens
        places = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        token_ids: IntArray = np.repeat(first_tokens, counts) + places

        widths = np.take(table.widths, token_ids)
        offsets = np.repeat(np.cumsum(widths) - widths, 2)
        is_run_start = places == 0
        offsets[1::2] += np.repeat(np.take(table.spaces, run_ids), counts) * is_run_start
        symbols = np.take(table.symbols, token_ids)
        if is_text_start:
            symbols[0] = self._symbol_table.at_text_start(symbols[0])
        is_tag = np.repeat(np.take(table.tags, run_ids) != 0, counts)
        tokens = TokenSequence(text, offsets, token_ids, table.tokens)
        return EncodedText(tokens, symbols, is_run_start, is_tag)

    def _encode_run(self, spaced_run: str) -> _EncodedRun:
        run = spaced_run.removeprefix(" ")
        has_space = run != spaced_run
        if not run:
            return [spaced_run], [self._symbol_table.end_symbol(has_space)]
        if self._alphabet.is_word(run[0]):
            cuts = self._word_cuts(run)
            if len(cuts) == 1:  # Nearly all runs are such words, so they are worth a short cut.
                symbol = self._symbol_id(has_space, tuple(self._word_reads(run, 0, 1)))
                return [spaced_run], [symbol]
            reads = [self._word_reads(run, cut, len(cuts) - i) for i, cut in enumerate(cuts)]
        else:
            cuts = [0] if run[0] == "{" else range(len(run))
            reads = [self._other_reads(run, cut) for cut in cuts]

        tokens = [run[start:end] for start, end in zip(cuts, [*cuts[1:], None], strict=True)]
        tokens[0] = " " * has_space + tokens[0]
        spaces = chain([has_space], repeat(False))
        return tokens, list(map(self._symbol_id, spaces, map(tuple, reads)))

    def _intern_symbol(self, has_space: bool, reads: Iterable[tuple[int, int]]) -> int:
        gap = TokenGap(has_space and self._symbol_table.spaces_matter)
        return self._symbol_table.intern(InputSymbol(gap, frozenset(reads)))

    def _word_cuts(self, word: str) -> Sequence[int]:
        """Return the offsets in a run of letters at which a term may begin."""
        if self._alphabet.is_char_by_char or self._class_terms[TextClass.LETTER]:
            return range(len(word))
        if not word[1:].endswith(self._quoted_words):
            return [0]
        return [0, *(cut for cut in range(1, len(word)) if word[cut:] in self._exact_literals)]

    def _word_reads(self, word: str, cut: int, token_count: int) -> _Reads:
        """Return the reads from a cut in a run of letters, which has `token_count` tokens left."""
        alphabet, class_terms, rest = self._alphabet, self._class_terms, word[cut:]
        reads = [(term, 1) for term in class_terms[TextClass.LETTER]]
        if alphabet.is_char_by_char:
            reads += [(term, 1) for term in self._literals(rest[0])]
        elif cut:
            return reads + [(term, token_count) for term in self._exact_literals.get(rest, ())]
        else:
            reads += [(term, token_count) for term in self._literals(rest)]

        terms = [*class_terms[TextClass.WORD]]
        if all(map(self._is_lower, rest)):
            terms += class_terms[TextClass.LOWER]
        if all(map(self._is_upper, rest)):
            terms += class_terms[TextClass.UPPER]
        # Character by character, Unitex does not test the capital of `<FIRST>`.
        if alphabet.is_char_by_char or self._is_upper(rest[0]):
            terms += class_terms[TextClass.FIRST]
        return reads + [(term, token_count) for term in terms]

    def _other_reads(self, run: str, cut: int) -> _Reads:
        """Return the reads from a cut in a run of digits or full stops, or from any other token."""
        token = run if run[0] == "{" else run[cut]
        reads = [(term, 1) for term in self._literals(token)]
        if is_digits(token):
            reads += [(term, len(run) - cut) for term in self._class_terms[TextClass.NUMBER]]
        elif token in _PUNCTUATION:
            length = len(_ELLIPSIS) if run.startswith(_ELLIPSIS, cut) else 1
            reads += [(term, length) for term in self._class_terms[TextClass.PUNCTUATION]]
        elif token == "\n":
            reads += [(term, 1) for term in self._class_terms[TextClass.LINE_END]]
        return reads

    def _literals(self, token: str) -> list[int]:
        """Return the literal terms that read a token."""
        candidates = self._literals_by_key.get(self._alphabet.fold(token))
        if not candidates:
            return self._exact_literals.get(token, [])
        return [
            *self._exact_literals.get(token, ()),
            *(term for term, text in candidates if self._alphabet.matches_spelling(text, token)),
        ]
