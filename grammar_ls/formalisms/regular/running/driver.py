"""Running a compiled grammar over one input."""

from itertools import islice

from grammar_ls.formalisms.regular.compiler.compiled import Compiled
from grammar_ls.formalisms.regular.running import bimachine
from grammar_ls.formalisms.regular.running.inputs import Characters, Input, Tokens
from grammar_ls.formalisms.regular.running.matches import Matches, PatternMatch
from grammar_ls.formalisms.regular.running.scanning import Scanner, Spans
from grammar_ls.formalisms.regular.running.transduction import Transducer, Transduction
from grammar_ls.language.deadline import Deadline
from grammar_ls.language.grammar import Outcome, Progress
from grammar_ls.language.options import Options
from grammar_ls.text.disk import MEGABYTE

# From this length on, building a bimachine pays.
LONG_TEXT = 20_000

# What a match adds to the size of the output.
_MATCH_SIZE = 50


class Driver:
    def __init__(self, compiled: Compiled, options: Options) -> None:
        self._compiled = compiled
        self._options = options
        self._scanner = Scanner(compiled.transitions, compiled.accepting)
        self._bimachine = bimachine.Bimachine(compiled.transitions, compiled.accepting)
        self._transducers = {
            number: Transducer(pattern.transducer, compiled.classes)
            for number, pattern in enumerate(compiled.patterns)
            if pattern.transducer
        }
        longest = options.updated({"match": "longest"})
        self._tokeniser = compiled.scanner and Driver(compiled.scanner, longest)

    def run(self, text: str, deadline: Deadline, progress: Progress | None) -> Outcome:
        given = self._input(text, deadline)
        symbols = given.string.translate(self._compiled.classes)
        policy, is_scanner = self._options.match, self._compiled.input_type == "scanner"

        spans, accepted, truncated = Spans.of([]), False, False
        if policy == "longest" or is_scanner:
            spans = self._longest(symbols, deadline, progress)
        if not is_scanner:
            accepted = self._scanner.accepts(symbols)
        elif not (accepted := spans.cover(len(symbols))) and self._options.backtrack == "full":
            tokens = self._scanner.with_backtracking(symbols, deadline)
            spans, accepted = (spans, False) if tokens is None else (Spans.of(tokens), True)

        if policy == "shortest":
            spans = Spans.of(self._scanner.from_left(symbols, deadline, progress, is_longest=False))
        elif policy == "all":
            rows = self._scanner.everywhere(symbols, deadline)
            spans = Spans.of(
                islice(rows, int(self._options.max_file_size * MEGABYTE / _MATCH_SIZE))
            )
            truncated = next(rows, None) is not None
        return Outcome(text, accepted, truncated, self._matches(spans, given, deadline))

    def _input(self, text: str, deadline: Deadline) -> Input:
        features = self._compiled.features
        if features is None:
            return Characters(text)
        tokeniser = self._tokeniser
        scan = (lambda: tokeniser.run(text, deadline, None).results) if tokeniser else None
        return Tokens(text, features, scan)

    def _longest(self, symbols: str, deadline: Deadline, progress: Progress | None) -> Spans:
        is_small = len(self._compiled.transitions) <= bimachine.MOST_STATES
        if is_small and len(symbols) >= LONG_TEXT:
            spans = self._bimachine.longest(symbols, deadline)
            if spans is not None:
                return spans
        return Spans.of(self._scanner.from_left(symbols, deadline, progress, is_longest=True))

    def _matches(self, spans: Spans, given: Input, deadline: Deadline) -> Matches:
        if self._compiled.keeps_ambiguities:
            rows = zip(*spans, strict=True)
            spans = Spans.of([(start, end, (each,)) for start, end, all_ in rows for each in all_])
        starts, ends, members = spans
        patterns = self._compiled.patterns

        done: dict[tuple[int, str], Transduction] = {}
        for start, end, (number,) in zip(*spans, strict=True) if self._transducers else ():
            key = (number, given.string[start:end])
            if number in self._transducers and key not in done:
                done[key] = self._transducers[number].apply(key[1], deadline)

        def make(row: int) -> PatternMatch:
            start, end, (number,) = starts[row], ends[row], members[row]
            name, id_, transducer, rewrites = patterns[number]
            first, last = given.span(start, end)
            if transducer is None:
                return PatternMatch(first, last, name, id_, words=given.words(start, end))
            rewritten, weight, filled = done[number, given.string[start:end]]
            slots: dict[str, str] = {}
            for slot, left, right in filled:
                text = given.text(start + left, start + right)
                slots[slot] = f"{slots[slot]} {text}" if slot in slots else text
            if rewrites:
                return PatternMatch(first, last, name, id_, rewritten, weight, slots or None)
            return PatternMatch(first, last, name, id_, slots=slots, words=given.words(start, end))

        return Matches(len(starts), make)
