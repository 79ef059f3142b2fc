"""Applies dictionaries and dictionary graphs to a text, in the order of their priorities.

The rules are those of Unitex's Dico. A spelling is a token or a compound word exactly as the text
has it, so "Fe" and "FE" are two. The first priority that has an entry for a spelling claims it, and
later priorities add nothing for it. Once accepted, an entry holds for the whole text under the
usual rule for capitals, even for a spelling that another priority has claimed.

The dictionaries that list their entries are not searched in advance. A `DelaLexicon` looks words up
in them as they are needed, and knows their priorities. Applying the dictionaries only works out how
one text differs from that, which for most short texts is not at all.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.options import Options
from grammar_ls.core.streaming import BlockReader
from grammar_ls.formalisms.local.dictionaries.graphs import DictionaryGraph
from grammar_ls.formalisms.local.formats.dela.reader import DelaEntry
from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.formalisms.local.model.dictionary_names import (
    MorphologicalExport,
    Priority,
    read_graph_switches,
)
from grammar_ls.formalisms.local.runtime.dictionaries import Dictionary
from grammar_ls.formalisms.local.runtime.lexicon import AmendedLexicon, DelaLexicon, load_lexicon
from grammar_ls.formalisms.local.runtime.morphological_lexicon import MorphologicalLexicon
from grammar_ls.formalisms.local.runtime.streaming import overlapping_windows
from grammar_ls.formalisms.local.runtime.text_dictionary import TextDictionary
from grammar_ls.formalisms.local.runtime.tokenizer import MIN_CORPUS_LENGTH
from grammar_ls.lazy import lazy
from grammar_ls.text.disk import display_path
from grammar_ls.text.normalization import to_nfc


class DictionaryApplier:
    """The dictionaries of a language, ready to be applied to any text."""

    def __init__(
        self,
        dictionaries: Sequence[Dictionary | DictionaryGraph],
        alphabet: Alphabet,
        morphological: MorphologicalLexicon,
        options: Options,
    ) -> None:
        self.options = options
        self.has_priorities = len({step.priority for step in dictionaries}) > 1
        self.graphs: list[tuple[DictionaryGraph, DelaLexicon]] = []
        """The graphs in order, each with the lexicon of the listed entries that precede it."""
        listed: list[Dictionary] = []
        for step in sorted(dictionaries, key=lambda step: step.priority):
            if isinstance(step, DictionaryGraph):
                self.graphs.append((step, load_lexicon(tuple(listed), alphabet, morphological)))
            else:
                listed.append(step)
        self.lexicon = load_lexicon(tuple(listed), alphabet, morphological)
        """The lexicon of all the listed entries, without any from dictionary graphs."""
        self._last_corpus: tuple[str, AppliedDictionaries] | None = None

    def apply(
        self, read: BlockReader, new_deadline: Callable[[], Deadline]
    ) -> "AppliedDictionaries":
        """Apply the dictionaries to a text, which is read once more for each dictionary graph."""
        return AppliedDictionaries(self, read, new_deadline)

    def apply_to_text(
        self, text: str, new_deadline: Callable[[], Deadline]
    ) -> "AppliedDictionaries":
        """Apply the dictionaries to a text in memory. The result for a long text is cached."""
        if self._last_corpus and self._last_corpus[0] == text:
            return self._last_corpus[1]
        applied = self.apply(lambda: iter([text]), new_deadline)
        if len(text) >= MIN_CORPUS_LENGTH:
            self._last_corpus = (text, applied)
        return applied


load_applier = lru_cache(maxsize=4)(DictionaryApplier)
"""Returns a cached applier, so that an edit to a search graph does not apply the others again."""


class AppliedDictionaries:
    """The result of applying a language's dictionaries to one text."""

    def __init__(
        self, applier: DictionaryApplier, read: BlockReader, new_deadline: Callable[[], Deadline]
    ) -> None:
        self._applier = applier
        self._read = read
        self._alphabet = applier.lexicon.alphabet
        self._claims: dict[str, Priority] = {}
        """The priority with which dictionary graphs have claimed each of their spellings."""
        self.graph_lines: dict[str, DelaEntry] = {}
        """The lines that dictionary graphs wrote and that were accepted, each with its entry."""
        self.warnings: list[str] = []

        exported: list[DelaEntry] = []  # The entries for morphological mode.
        exported_at_once: list[DelaEntry] = []
        for graph, listed in applier.graphs:
            lexicon = self._amend(listed, exported_at_once) if graph.needs_dictionary else listed
            lines, warnings = graph.find_entries(read, lexicon, new_deadline)
            self.warnings += warnings
            accepted = self._accept(lines, graph, listed)
            self.graph_lines |= accepted
            export = read_graph_switches(graph.path).export
            if export is not MorphologicalExport.NEVER:
                exported += accepted.values()
            if export is MorphologicalExport.AT_ONCE:
                exported_at_once = list(exported)
        self.lexicon = self._amend(applier.lexicon, exported)
        """The lexicon in which a search looks the text's words up."""

    @lazy
    def _tokens(self) -> set[str]:
        """The distinct tokens of the text, which take a pass over it to find."""
        windows = overlapping_windows(self._read, self._alphabet, "the text", self._applier.options)
        return {token.lstrip() for window in windows for token in window.distinct_tokens}

    def _accept(
        self, lines: dict[str, DelaEntry], graph: DictionaryGraph, listed: DelaLexicon
    ) -> dict[str, DelaEntry]:
        """Return those of a graph's lines whose forms are in the text, and not already claimed."""
        priority = graph.priority
        accepted: dict[str, DelaEntry] = {}
        absent: list[str] = []
        for line, entry in lines.items():
            form = to_nfc(entry.form)
            if not self._tokens.issuperset(map(str.lstrip, self._alphabet.split(form.rstrip()))):
                absent.append(line)
                continue
            listed_priority = listed.priority_of(form)
            if listed_priority is not None and listed_priority < priority:
                continue
            if self._claims.setdefault(form, priority) == priority:
                accepted[line] = entry
        if absent:
            cause = f"entries whose forms are not in the text are skipped, such as '{absent[0]}'"
            self.warnings.append(f"{display_path(graph.path)}: {cause}")
        return accepted

    def hidden_spellings(self, listed: DelaLexicon) -> frozenset[str]:
        """Return the spellings whose listed entries a graph of a higher priority has overridden."""
        return frozenset(
            spelling
            for spelling, priority in self._claims.items()
            if priority < (listed.priority_of(spelling) or Priority.HIGH)
        )

    def _amend(self, listed: DelaLexicon, exported: list[DelaEntry]) -> DelaLexicon:
        """Return the text's lexicon so far: some listed entries, and those that graphs wrote."""
        hidden = self.hidden_spellings(listed)
        added = [*self.graph_lines.values(), *self._entries_from_other_spellings(listed, hidden)]
        if not added:
            return listed
        morphological = listed.morphological
        if exported:
            dictionaries = (
                *morphological.dictionaries,
                TextDictionary.of_entries(exported, self._alphabet),
            )
            morphological = morphological._replace(dictionaries=dictionaries)
        return AmendedLexicon(
            listed, TextDictionary.of_entries(added, self._alphabet), hidden, morphological
        )

    @lazy
    def _case_variants(self) -> list[list[str]]:
        """The groups of the text's tokens that differ only in their capitals."""
        by_key: dict[str, list[str]] = defaultdict(list)
        for token in sorted(self._tokens):
            by_key[self._alphabet.fold(token)].append(token)
        return [tokens for tokens in by_key.values() if len(tokens) > 1]

    def _entries_from_other_spellings(
        self, listed: DelaLexicon, hidden: frozenset[str]
    ) -> Iterator[DelaEntry]:
        """Yield the listed entries that a priority denies a token, but that another token has.

        If only "Pierre" is in a dictionary of high priority, it still gets the entries of "pierre"
        in a text that has both.
        """
        for tokens in self._case_variants if self._applier.has_priorities else ():
            own = {
                token: [] if token in hidden else listed.listed_entries(token) for token in tokens
            }
            for entry in dict.fromkeys(entry for entries in own.values() for entry in entries):
                form = to_nfc(entry.form)
                denied = (token for token in tokens if entry not in own[token])
                if any(self._alphabet.matches_spelling(form, token) for token in denied):
                    yield entry
