"""The morphological analyser of inflectional rules, which gives a word its readings.

A reading is a tag (a category with attributes), a lemma and a probability. A word is first looked
up in the lexicon. If it is missing, its readings are guessed, unless one of the grammar's
`<INCORRECT>` patterns matches it. Those patterns describe letter sequences that no word contains.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.core.tokenization import InputWord, split_sentence
from grammar_ls.formalisms.rules.model.grammar import (
    LexicalEntry,
    LocatedOperator,
    RulesModel,
    SourceSpan,
)
from grammar_ls.formalisms.rules.perl.operators import MatchTimeoutError
from grammar_ls.formalisms.rules.runtime.morphology.database import DatabaseLexicon
from grammar_ls.formalisms.rules.runtime.morphology.guesser import Guesser
from grammar_ls.formalisms.rules.runtime.morphology.inflection_tables import InflectionIndex
from grammar_ls.formalisms.rules.runtime.morphology.lexicon import (
    CombinedLexicon,
    FullFormLexicon,
    MemoryLexicon,
)
from grammar_ls.formalisms.rules.runtime.morphology.readings import (
    WordReading,
    entry_readings,
    rank_readings,
)
from grammar_ls.lazy import lazy

MAX_CACHED_WORDS = 20_000


class ForbiddenLetters(NamedTuple):
    """A part of a word that an `<INCORRECT>` pattern matches."""

    pattern: LocatedOperator
    letters: str


class MorphologicalAnalyzer:
    """Gives the readings of words, from a grammar's lexicon, suffixes, paradigms and statistics."""

    def __init__(self, model: RulesModel) -> None:
        self._model = model
        self.lexicon: FullFormLexicon = MemoryLexicon(model.entries, model.paradigms)
        if paths := dict.fromkeys(model.databases):
            self.lexicon = CombinedLexicon([self.lexicon, *map(DatabaseLexicon, paths)])
        self.readings = lru_cache(MAX_CACHED_WORDS)(self._find_readings)
        """Returns the readings of a word, best first, given the spellings to look it up by."""

    def read_database_entries(self) -> set[LexicalEntry]:
        """Return all the entries of the lexicon databases."""
        databases = map(DatabaseLexicon, self._model.databases)
        return {entry for database in databases for entry in database.all_entries()}

    @lazy
    def inflection_index(self) -> InflectionIndex:
        return InflectionIndex(self._model.paradigms, self.lexicon.paradigm_usage)

    @lazy
    def _guesser(self) -> Guesser:
        return Guesser(self._model.suffixes, self.inflection_index, self.lexicon, self._seen_words)

    @lazy
    def _seen_words(self) -> set[str]:
        """The words that the statistics have counted in texts, in lower case."""
        return {word.lower() for word, frequency in self._model.statistics if frequency.occurrences}

    @lazy
    def lexical_categories(self) -> set[str]:
        """Collect the categories of words, from a sample of the lexicon and from the suffixes."""
        return {entry.tag.category for entry in (*self.lexicon.sample(), *self._model.suffixes)}

    def is_in_lexicon(self, word: str) -> bool:
        return bool(self.lexicon.lookup(word))

    def is_attested(self, word: str) -> bool:
        """Return whether a form is known to exist, from the lexicon or from the statistics."""
        return self.is_in_lexicon(word) or word.lower() in self._seen_words

    def tokenize(self, sentence: str) -> list[InputWord]:
        """Split a sentence into words. Punctuation stays on a word if the lexicon lists it so."""
        return split_sentence(sentence, self.is_in_lexicon)

    def readings_in_isolation(self, word: str) -> Sequence[WordReading]:
        """Return the readings of a word without a context, which may have started a sentence.

        If the lexicon lacks the word as it is written, it is also looked up in lower case.
        """
        spellings = (word, word[:1].lower() + word[1:], word.lower())
        return self.readings((next(filter(self.is_in_lexicon, spellings), word),))

    def _find_readings(self, spellings: tuple[str, ...]) -> Sequence[WordReading]:
        """Look up each spelling. If the lexicon has none, guess from the first (the typed one)."""
        entries = [
            entry
            for spelling in dict.fromkeys(spellings)
            for entry in self.lexicon.lookup(spelling)
        ]
        if entries:
            return rank_readings(entry_readings(entries))
        word = spellings[0]
        if self.find_forbidden_letters(word):
            return ()
        # Only the first word of a sentence has several spellings, and its capital is no evidence.
        return self._guesser.guess(word, is_case_reliable=len(set(spellings)) == 1)

    def attribute_origin(
        self, word: str, reading: WordReading, attribute: str
    ) -> SourceSpan | None:
        """Return the location of the `<FORM>`, entry or suffix that sets a reading's attribute."""
        value = dict(reading.tag.attributes).get(attribute)
        entries = (
            entry for spelling in (word, word.lower()) for entry in self.lexicon.lookup(spelling)
        )
        for entry in entries:
            if entry.paradigm and entry.origin == reading.origin:
                for form, inflected in self._model.paradigms[entry.paradigm].inflect(entry.lemma):
                    form_values = dict(form.attributes).get(attribute, "").split("|")
                    if inflected == entry.text and value in form_values:
                        return form.substitution.origin
        return reading.origin

    def find_forbidden_letters(self, word: str) -> ForbiddenLetters | None:
        """Return the first match of an `<INCORRECT>` pattern in a word, if there is one.

        A capitalised word is also tried in lower case. The lexicon is not consulted, although a
        word that it lists is never incorrect.
        """
        for pattern in self._model.incorrect_patterns:
            try:
                match = pattern.operator.search(word)
                if match is None and word.istitle():
                    match = pattern.operator.search(word.lower())
            except MatchTimeoutError:
                raise pattern.timeout_error(word) from None
            if match:
                return ForbiddenLetters(pattern, match.group())
        return None

    def explain_unknown_word(self, word: str) -> tuple[str, ForbiddenLetters | None]:
        """Return a message that says why a word has no reading, and any letters that forbid it."""
        if forbidden := self.find_forbidden_letters(word):
            return f"'{word}' is incorrect: no word contains '{forbidden.letters}'", forbidden
        return f"'{word}' is not in the lexicon, and cannot be guessed from its ending", None
