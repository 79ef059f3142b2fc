"""Runs an imported transducer on a text, or looks a whole word up in it.

The transducer is not deterministic, so the search for matches follows all its paths from each
position at once. As in `matching.scanner`, the configurations from which a search has failed are
remembered (Reps 1998), which keeps the time proportional to the length of the text.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.grammar import Outcome, Progress
from grammar_ls.core.options import MATCH, Options
from grammar_ls.formalisms.regular.options import REWRITTEN_ONLY, WHOLE_WORD
from grammar_ls.formalisms.regular.runtime.compiled import CompiledPattern
from grammar_ls.formalisms.regular.runtime.lookup.imported import ImportedTransducer
from grammar_ls.formalisms.regular.runtime.lookup.search import Layer, Outputs
from grammar_ls.formalisms.regular.runtime.lookup.splitting import SplitText, SymbolSplitter
from grammar_ls.formalisms.regular.runtime.matching.matches import (
    PatternMatch,
    max_match_count,
    whole_word_matches,
)

_MATCHED_ATTEMPTS = 2
"""How many ways to split a text are considered for its matches, if none is accepted whole."""


class ImportedDriver:
    """The interpreter of one imported transducer under one set of options."""

    def __init__(
        self, transducer: ImportedTransducer, pattern: CompiledPattern, options: Options
    ) -> None:
        """Create an interpreter whose matches are reported as those of `pattern`."""
        self._transducer = transducer
        self._splitter = SymbolSplitter(transducer.alphabet)
        self._pattern = pattern
        self._options = options

    def lookup(self, word: str, deadline: Deadline) -> Outputs:
        """Return every output of a whole word."""
        for symbols, _ in self._splitter.attempts(word):
            result = self._transducer.lookup(symbols, self._options, deadline)
            if result.outputs:
                break
        return result

    def run(self, text: str, deadline: Deadline, progress: Progress | None) -> Outcome:
        """Return whether a text is accepted, and the matches that the options ask for."""
        if self._options[WHOLE_WORD]:
            outputs, truncated = self.lookup(text, deadline)
            matches = whole_word_matches(text, self._pattern, outputs)
            return Outcome(text, bool(outputs), truncated, matches)

        split, accepted = self._choose_split(text, deadline)
        matches, truncated = [], False
        name, pattern_id, _, rewrites = self._pattern
        is_bare = self._options[REWRITTEN_ONLY]
        for start, end, (outputs, is_cut) in self._find_matches(split, deadline, progress):
            if len(matches) >= max_match_count(self._options):
                return Outcome(text, accepted, True, matches)
            truncated |= is_cut
            span = split.offsets[start], split.offsets[end]
            for output, weight in outputs:
                match = PatternMatch(*span, name, pattern_id, is_bare=is_bare)
                matches.append(
                    replace(match, rewritten=output, weight=weight) if rewrites else match
                )
        return Outcome(text, accepted, truncated, matches)

    def _choose_split(self, text: str, deadline: Deadline) -> tuple[SplitText, bool]:
        """Return the symbols of a text, and whether the transducer accepts them all.

        A text that is not accepted is split in the way that leaves the least of it unknown.
        """
        attempts = []
        for split in self._splitter.attempts(text):
            for position, layer in enumerate(self._transducer.layers(split.symbols, 0, deadline)):
                if position == len(split.symbols.labels) and self._transducer.is_accepting(layer):
                    return split, True
            attempts.append(split)
        return min(attempts[:_MATCHED_ATTEMPTS], key=self._count_unknown_characters), False

    def _count_unknown_characters(self, split: SplitText) -> int:
        alphabet = self._transducer.alphabet
        return sum(len(text) for text in split.symbols.texts if text not in alphabet)

    def _find_matches(
        self, split: SplitText, deadline: Deadline, progress: Progress | None
    ) -> Iterator[tuple[int, int, Outputs]]:
        """Yield the start and the end of each match, counted in symbols, with its outputs."""
        policy, length = self._options[MATCH], len(split.symbols.labels)
        dead_ends: dict[int, set[int]] = defaultdict(set)
        start = 0
        while start < length:
            layers = self._transducer.layers(split.symbols, start, deadline, dead_ends)
            first = next(layers, {})
            ends = self._accepting_layers(enumerate(layers, start + 1), dead_ends)
            if policy != "all":
                ends = islice(ends, 1) if policy == "shortest" else iter(deque(ends, maxlen=1))
            following = start + 1
            for end, last in ends:
                lattice = self._transducer.lattice(first, last, deadline)
                if policy == "all":
                    yield start, end, lattice.take(self._options, only_ties=True)
                else:
                    yield start, end, Outputs([lattice.best()], truncated=False)
                    following = end
            dead_ends.pop(start, None)
            start = following
            if progress:
                progress(start / length)

    def _accepting_layers(
        self, layers: Iterable[tuple[int, Layer]], dead_ends: dict[int, set[int]]
    ) -> Iterator[tuple[int, Layer]]:
        """Yield the layers in which a match ends, and add those after the last to `dead_ends`."""
        since_match = []
        for position, layer in layers:
            since_match.append((position, layer))
            if self._transducer.is_accepting(layer):
                yield position, layer
                since_match.clear()
        for position, layer in since_match:
            dead_ends[position].update(layer)
