"""Runs a compiled regular grammar on one input, to accept or reject it and to find its matches.

The grammar is one DFA, whose final states say which patterns (named regular expressions) match. The
input is first encoded as a string, and each of its characters is mapped to the symbol of its
character class. A grammar whose input type is `scanner` accepts an input that it can split into a
sequence of matches, called tokens. Any other grammar must match the input whole.

A pattern that rewrites its input or has slots (named capture groups) also has a transducer, which
is run on each of the pattern's matches.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import NamedTuple, cast

from grammar_ls.automata.products import DfaIndices
from grammar_ls.core.capabilities import WeightedOutput
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.grammar import Outcome, Progress
from grammar_ls.core.options import MATCH, Options
from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.regular.options import BACKTRACK, REWRITTEN_ONLY, WHOLE_WORD
from grammar_ls.formalisms.regular.runtime.compiled import CompiledGrammar
from grammar_ls.formalisms.regular.runtime.lookup.patterns import PatternTransducer
from grammar_ls.formalisms.regular.runtime.lookup.search import Outputs
from grammar_ls.formalisms.regular.runtime.matching.bimachine import MAX_DFA_STATES, Bimachine
from grammar_ls.formalisms.regular.runtime.matching.inputs import (
    CharacterInput,
    EncodedInput,
    MulticharInput,
    TokenInput,
)
from grammar_ls.formalisms.regular.runtime.matching.lattice import LatticeScanner, MatchedReadings
from grammar_ls.formalisms.regular.runtime.matching.matches import (
    LazyMatches,
    PatternMatch,
    max_match_count,
    whole_word_matches,
)
from grammar_ls.formalisms.regular.runtime.matching.scanner import MatchedSpan, Scanner, SpanColumns
from grammar_ls.formalisms.regular.runtime.matching.transduction import Transducer, Transduction
from grammar_ls.lazy import lazy

MIN_BIMACHINE_LENGTH = 20_000
"""The shortest input on which a bimachine finds the longest matches faster than the plain DFA."""


class Recognition(NamedTuple):
    """Whether one input is accepted, and by which matches. Positions are indices in `symbols`."""

    input: EncodedInput
    symbols: str
    """The symbol of the character class at each position of the encoded input."""
    accepted: bool
    tokens: SpanColumns | None
    """The tokens, if the grammar is a scanner. Any other grammar must match the input whole."""
    patterns: DfaIndices = ()
    """The patterns that match the whole input, if the grammar is not a scanner."""

    def covering_matches(self) -> Iterable[MatchedSpan]:
        """Return the matches that together cover an accepted input."""
        if self.tokens is None:
            return [(0, len(self.symbols), self.patterns)]
        return zip(*self.tokens, strict=True)

    def failed_match_starts(self) -> list[int]:
        """Return the positions at which a match should have started, in a rejected input.

        For a scanner, these are the first position that no token covers, and the start of the token
        just before that position. For any other grammar there is only the start of the input.
        """
        starts = [0]
        for start, end, _ in zip(*self.tokens, strict=True) if self.tokens else ():
            if start != starts[-1]:
                break
            starts.append(end)
        return starts[-2:]

    def original_offset(self, position: int) -> int | None:
        """Return the offset in the original text of a position, or `None` for the end."""
        if position >= len(self.symbols):
            return None
        return self.input.original_span(position, len(self.symbols))[0]


class Driver:
    """The interpreter of one compiled grammar under one set of options."""

    def __init__(self, compiled: CompiledGrammar, options: Options) -> None:
        self._compiled = compiled
        self._options = options
        self._scanner = Scanner(compiled.transitions, compiled.accepting)
        self._bimachine = Bimachine(compiled.transitions, compiled.accepting)
        self._tokenizer = (
            Driver(compiled.scanner, options.replace(MATCH, "longest").replace(WHOLE_WORD, False))
            if compiled.scanner
            else None
        )

    @lazy
    def _transducers(self) -> dict[int, Transducer]:
        """The search for the best path of each pattern that has a transducer, by its index."""
        return {
            index: Transducer(pattern.transducer, self._compiled.classes)
            for index, pattern in enumerate(self._compiled.patterns)
            if pattern.transducer
        }

    @lazy
    def _rewriters(self) -> dict[int, PatternTransducer]:
        """The search for all the outputs of each pattern that rewrites, by its index."""
        return {
            index: PatternTransducer(pattern.transducer, self._compiled)
            for index, pattern in enumerate(self._compiled.patterns)
            if pattern.transducer and pattern.rewrites
        }

    def lookup(self, word: str, deadline: Deadline) -> dict[int, Outputs]:
        """Return all the outputs of each pattern that matches a whole word, by its index.

        A pattern that does not rewrite gives the word itself.
        """
        if self._compiled.token_encoding:
            raise UnsupportedError(f"{deadline.subject}: it reads tokens, so it has no outputs")
        encoded = self._encode(word, deadline).string
        outputs = {}
        for index in self._scanner.match_whole(encoded.translate(self._compiled.classes)):
            if index in self._rewriters:
                rewriter = self._rewriters[index]
                outputs[index] = rewriter.outputs(encoded, self._options, deadline, only_ties=False)
            else:
                outputs[index] = Outputs([WeightedOutput(word, 0.0)], truncated=False)
        return outputs

    def recognize(
        self, text: str, deadline: Deadline, progress: Progress | None = None
    ) -> Recognition:
        """Decide whether the grammar accepts a text. The option `match` does not affect this."""
        encoded = self._encode(text, deadline)
        if lattice := self._lattice(encoded, deadline):
            encoded.string = lattice.best_reading()
        symbols = encoded.string.translate(self._compiled.classes)
        if self._compiled.input_type != "scanner":
            patterns = self._scanner.match_whole(symbols)
            return Recognition(encoded, symbols, bool(patterns), tokens=None, patterns=patterns)

        tokens = self._find_longest(symbols, deadline, progress)
        accepted = tokens.cover(len(symbols))
        may_backtrack = not accepted and self._options[BACKTRACK] == "full"
        if may_backtrack and (spans := self._scanner.tokenize_with_backtracking(symbols, deadline)):
            tokens, accepted = SpanColumns.from_spans(spans), True
        return Recognition(encoded, symbols, accepted, tokens)

    def run(self, text: str, deadline: Deadline, progress: Progress | None) -> Outcome:
        """Return whether a text is accepted, and its longest, shortest or all matches.

        The option `match` chooses among those three.
        """
        if self._options[WHOLE_WORD]:
            return self._run_whole_word(text, deadline)
        encoded, symbols, accepted, spans, _ = self.recognize(text, deadline, progress)
        policy, truncated = self._options[MATCH], False
        lattice = self._lattice(encoded, deadline)
        if lattice and policy != "all":
            spans = SpanColumns.from_spans(lattice.find(policy))
        elif policy == "shortest":
            shortest = self._scanner.find_leftmost(symbols, deadline, progress, longest=False)
            spans = SpanColumns.from_spans(shortest)
        elif policy == "all":
            all_spans = (
                lattice.find(policy) if lattice else self._scanner.find_all(symbols, deadline)
            )
            spans = SpanColumns.from_spans(islice(all_spans, max_match_count(self._options)))
            truncated = next(all_spans, None) is not None
        elif spans is None:
            spans = self._find_longest(symbols, deadline, progress)
        if self._compiled.keeps_ambiguities:
            triples = zip(*spans, strict=True)
            spans = SpanColumns.from_spans(
                [(start, end, (index,)) for start, end, indices in triples for index in indices]
            )
        matches = self._build_matches(spans, encoded, lattice.readings if lattice else {}, deadline)
        outcome = Outcome(text, accepted, truncated, matches)
        if policy == "all" and self._rewriters:
            return self._add_tied_outputs(outcome, spans, encoded, deadline)
        return outcome

    def _run_whole_word(self, word: str, deadline: Deadline) -> Outcome:
        matches: list[PatternMatch] = []
        truncated = False
        for index, (outputs, is_cut) in self.lookup(word, deadline).items():
            matches += whole_word_matches(word, self._compiled.patterns[index], outputs)
            truncated |= is_cut
        return Outcome(word, bool(matches), truncated, matches)

    def _add_tied_outputs(
        self, outcome: Outcome, spans: SpanColumns, encoded: EncodedInput, deadline: Deadline
    ) -> Outcome:
        """Follow each match of an outcome with one for each other output of the same weight."""

        @cache
        def find_ties(index: int, matched: str) -> Outputs:
            return self._rewriters[index].outputs(matched, self._options, deadline, only_ties=True)

        matches: list[PatternMatch] = []
        truncated = outcome.truncated
        best_matches = cast(LazyMatches, outcome.results)
        for match, start, end, (index,) in zip(best_matches, *spans, strict=True):
            if len(matches) >= max_match_count(self._options):
                return replace(outcome, truncated=True, results=matches)
            matches.append(match)
            if index in self._rewriters:
                ties, is_cut = find_ties(index, encoded.string[start:end])
                others = (output for output, _ in ties if output != match.rewritten)
                matches += (replace(match, rewritten=output) for output in others)
                truncated |= is_cut
        return replace(outcome, truncated=truncated, results=matches)

    def _lattice(self, encoded: EncodedInput, deadline: Deadline) -> LatticeScanner | None:
        """Return the scanner for an input that has several readings, and otherwise `None`."""
        if isinstance(encoded, TokenInput) and encoded.alternatives:
            return LatticeScanner(self._compiled, encoded.string, encoded.alternatives, deadline)
        return None

    def _encode(self, text: str, deadline: Deadline) -> EncodedInput:
        encoding, tokenizer = self._compiled.token_encoding, self._tokenizer
        if encoding is None:
            multichar = self._compiled.multichar
            return MulticharInput(text, multichar) if multichar else CharacterInput(text)
        run_scanner = (lambda: tokenizer.run(text, deadline, None).results) if tokenizer else None
        return TokenInput(text, encoding, run_scanner)

    def _find_longest(
        self, symbols: str, deadline: Deadline, progress: Progress | None
    ) -> SpanColumns:
        """Return the leftmost longest matches, using the bimachine where it is faster."""
        is_small_dfa = len(self._compiled.transitions) <= MAX_DFA_STATES
        if is_small_dfa and len(symbols) >= MIN_BIMACHINE_LENGTH:
            spans = self._bimachine.find_longest(symbols, deadline)
            if spans is not None:
                return spans
        longest = self._scanner.find_leftmost(symbols, deadline, progress, longest=True)
        return SpanColumns.from_spans(longest)

    def _build_matches(
        self,
        spans: SpanColumns,
        encoded: EncodedInput,
        readings: MatchedReadings,
        deadline: Deadline,
    ) -> LazyMatches:
        """Return a match for each span and its one pattern, with offsets in the original text."""
        starts, ends, pattern_indices = spans
        patterns, is_bare = self._compiled.patterns, self._options[REWRITTEN_ONLY]
        transductions = self._transduce(spans, encoded, readings, deadline)

        def build_match(match_index: int) -> PatternMatch:
            start, end, (index,) = (
                starts[match_index],
                ends[match_index],
                pattern_indices[match_index],
            )
            name, pattern_id, transducer, rewrites = patterns[index]
            text_start, text_end = encoded.original_span(start, end)
            if transducer is None:
                words = encoded.conllu_words(start, end)
                return PatternMatch(
                    text_start, text_end, name, pattern_id, words=words, is_bare=is_bare
                )

            matched = readings.get((start, end, index)) or encoded.string[start:end]
            output, weight, slot_spans = transductions[index, matched]
            slots: dict[str, str] = {}
            for slot, slot_start, slot_end in slot_spans:
                filler = encoded.text(start + slot_start, start + slot_end)
                slots[slot] = f"{slots[slot]} {filler}" if slot in slots else filler
            if rewrites:
                output = self._compiled.multichar.decode(output)
                return PatternMatch(
                    text_start,
                    text_end,
                    name,
                    pattern_id,
                    output,
                    weight,
                    slots or None,
                    is_bare=is_bare,
                )
            words = encoded.conllu_words(start, end)
            return PatternMatch(
                text_start, text_end, name, pattern_id, slots=slots, words=words, is_bare=is_bare
            )

        return LazyMatches(len(starts), build_match)

    def _transduce(
        self,
        spans: SpanColumns,
        encoded: EncodedInput,
        readings: MatchedReadings,
        deadline: Deadline,
    ) -> dict[tuple[int, str], Transduction]:
        """Run the transducers, once for each distinct pair of a pattern and a matched string.

        Matches are built lazily, but the transducers are run eagerly, so that the deadline applies
        to them.
        """
        transductions: dict[tuple[int, str], Transduction] = {}
        if self._transducers:
            for start, end, (index,) in zip(*spans, strict=True):
                matched = readings.get((start, end, index)) or encoded.string[start:end]
                if index in self._transducers and (index, matched) not in transductions:
                    transductions[index, matched] = self._transducers[index].apply(
                        matched, deadline
                    )
        return transductions
