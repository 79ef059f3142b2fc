"""Candidate corrections for a word: similar spellings, and the other forms of its lexeme.

Spellings are compared by optimal string alignment distance (OSA), an edit distance that counts
insertions, deletions, substitutions and swaps of adjacent letters. A reading is one morphological
analysis of a word, and an inflection table is the set of endings that a paradigm adds to a stem.
"""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence

from grammar_ls.formalisms.rules.model.grammar import LexicalEntry
from grammar_ls.formalisms.rules.runtime.morphology.analyzer import MorphologicalAnalyzer
from grammar_ls.formalisms.rules.runtime.morphology.lexicon import FullFormLexicon
from grammar_ls.formalisms.rules.runtime.morphology.readings import WordReading, entry_readings
from grammar_ls.formalisms.rules.runtime.morphology.stems import common_prefix_length

MAX_SPELLINGS = 5
MAX_SPELLINGS_TO_RANK = 50

MIN_LENGTH_FOR_TWO_EDITS = 5
"""A shorter word is corrected by one edit only, since two would reach too many unrelated words."""

MAX_ENDING_LENGTH = 3
"""How many final letters may differ between forms of a lexeme, if entries name no lemmas."""


def similar_spellings(word: str, analyzer: MorphologicalAnalyzer) -> list[str]:
    """Return the words of the lexicon that are one or two edits away from a word, best first.

    They are ranked by their distance with accents ignored, because a missing accent is the most
    likely typo. Ties are broken by the full distance, and then by frequency.
    """
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extract

    ranks = {}
    for spelling in {word, word.lower()}:
        candidates = list(analyzer.lexicon.spelling_candidates(spelling))
        max_distance = 1 if len(spelling) < MIN_LENGTH_FOR_TWO_EDITS else 2
        nearest = extract(
            spelling,
            candidates,
            scorer=OSA.distance,
            score_cutoff=max_distance,
            limit=MAX_SPELLINGS_TO_RANK,
        )
        for candidate, distance, _ in nearest:
            if any(map(str.isalpha, candidate)):
                frequency = sum(entry.cf for entry in analyzer.lexicon.lookup(candidate))
                distance_without_accents = OSA.distance(_fold(spelling), _fold(candidate))
                ranks[candidate] = (distance_without_accents, distance, -frequency, candidate)
    return sorted(ranks, key=ranks.__getitem__)[:MAX_SPELLINGS]


def other_inflections(
    word: str, readings: Sequence[WordReading], analyzer: MorphologicalAnalyzer
) -> dict[str, list[WordReading]]:
    """Return the other attested forms of each lexeme that a word may belong to, with readings.

    A paradigm can inflect any string, so a form that only it gives may well not exist.
    """
    readings_by_form: dict[str, list[WordReading]] = defaultdict(list)
    for reading in readings:
        for form, form_reading in _inflections(word, reading, analyzer):
            is_candidate = form.lower() != word.lower() and analyzer.is_attested(form)
            if is_candidate and form_reading not in readings_by_form[form]:
                readings_by_form[form].append(form_reading)
    return readings_by_form


def _inflections(
    word: str, reading: WordReading, analyzer: MorphologicalAnalyzer
) -> Iterator[tuple[str, WordReading]]:
    """Yield all the forms of the lexeme that one reading of a word belongs to."""
    entries = _lexeme_entries(reading, analyzer.lexicon)
    for entry in entries:
        yield from ((entry.text, form_reading) for form_reading in entry_readings([entry]))
    if any(entry.paradigm for entry in entries):
        return

    # The lexicon may have only a few of the forms. The most common table that would give the word
    # this reading supplies the others.
    matches = [
        (table, stem)
        for stem, ending, tables in analyzer.inflection_index.segmentations(word.lower())
        for table in tables
        if reading.lemma in (None, stem + table.base_ending)
        and reading.tag.canonical in (tag.canonical for tag in table.endings[ending])
    ]
    if matches:
        table, stem = max(matches, key=lambda match: match[0].entry_count)
        for ending, tags in table.endings.items():
            for tag in tags:
                yield stem + ending, WordReading(tag, reading.lemma, 1, "paradigm")


def _lexeme_entries(reading: WordReading, lexicon: FullFormLexicon) -> list[LexicalEntry]:
    """Return the entries that have the lemma and the category of a reading.

    In a lexicon that names no lemmas, each form is its own lemma. The entries that differ from
    the lemma only in their last letters are then taken for its other forms.
    """
    lemma, category = reading.lemma or "", reading.tag.category
    entries = [entry for entry in lexicon.forms_of(lemma) if entry.tag.category == category]
    if {entry.text for entry in entries} != {reading.lemma}:
        return entries
    stem = lemma[: max(len(lemma) - MAX_ENDING_LENGTH, (len(lemma) + 1) // 2)]
    return [
        entry
        for form in lexicon.words_with_prefix(stem)
        if len(form) - common_prefix_length(form, lemma) <= MAX_ENDING_LENGTH
        for entry in lexicon.lookup(form)
        if entry.tag.category == category and entry.lemma == form and not entry.paradigm
    ]


def match_case(word: str, original: str) -> str:
    """Return a word in capitals, or with an initial capital, if the original is written so."""
    if len(original) > 1 and original.isupper():
        return word.upper()
    return word[:1].upper() + word[1:] if original[:1].isupper() else word


def _fold(word: str) -> str:
    """Return a word in lower case and without accents."""
    characters = unicodedata.normalize("NFD", word.lower())
    return "".join(character for character in characters if not unicodedata.combining(character))
