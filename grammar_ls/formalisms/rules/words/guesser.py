"""The adaptive analysis of a word that the lexicon lacks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import nlargest
from typing import NamedTuple

from grammar_ls.formalisms.rules.model import Entry, Tag
from grammar_ls.formalisms.rules.words.analogy import Analogue, Analogy, Openings
from grammar_ls.formalisms.rules.words.endings import Endings
from grammar_ls.formalisms.rules.words.lexicon import Lexicon, words_beginning
from grammar_ls.formalisms.rules.words.readings import Reading, ranked
from grammar_ls.formalisms.rules.words.stems import stem_length
from grammar_ls.formalisms.rules.words.tables import Tables

# What the paradigms get beside a suffix that fits, before the statistics are heard.
PARADIGM_SHARE = 0.1
ODDS_PER_LETTER = 4
ODDS_PER_SEEN_FORM = 6
MOST_SEEN_FORMS = 4

# A lexicon with fewer inflected forms is no guide to the words that it lacks.
FEWEST_INFLECTED = 500

# The weights of the lexicon's evidence, fitted to the Slovak treebank by maximum likelihood.
SUFFIX_POWER = 0.45
ANALOGY_POWER = 0.45
CATEGORY_POWER = 0.2
OPENING_POWER = 0.75
ODDS_OF_LISTED_LEMMA = 11
ODDS_OF_SHARED_STEM = 2.4

# With that evidence there are dozens of candidates, and the unlikely ones would let anything parse.
MOST_READINGS = 12
LEAST_SHARE = 0.01


class _Fit(NamedTuple):
    """A form of a paradigm that the word could be."""

    tag: Tag
    lemma: str
    prior: float
    seen: int
    """How many of its other forms the statistics have."""


class Guesser:
    def __init__(
        self, suffixes: Sequence[Entry], tables: Tables, lexicon: Lexicon, seen: Iterable[str]
    ) -> None:
        self._endings = Endings(suffixes)
        self._tables = tables
        self._seen = {word.lower() for word in seen}
        self._seen_in_order = sorted(self._seen)
        sample = lexicon.sample()
        is_large = sum(entry.text != entry.lemma for entry in sample) >= FEWEST_INFLECTED
        self._analogy = Analogy(lexicon, sample) if is_large else None
        self._openings = Openings(sample)

    def guess(self, word: str, has_own_case: bool) -> list[Reading]:
        """Without `has_own_case`, a capital may only mark the beginning of a sentence."""
        lower = word.lower()
        has_letters = any(map(str.isalnum, word))
        shares = self._endings.tags(lower) if has_letters or not self._endings.fit_any_word else {}
        fits = list(self._fits(lower)) if has_letters else []
        weights = dict(shares)
        total = sum(fit.prior for fit in fits)
        for fit in fits:
            weights[fit.tag] = weights.get(fit.tag, 0) + PARADIGM_SHARE * fit.prior / total

        lemmas: dict[Tag, str] = {}
        if self._analogy and weights:
            openings = [word[:2]] if has_own_case else [word[:2], lower[:2]]
            weights, lemmas = self._by_analogy(lower, openings, weights, self._analogy)
        best_fits = {fit.tag: fit for fit in sorted(fits, key=lambda fit: (fit.seen, fit.prior))}
        for tag, fit in best_fits.items():
            weights[tag] *= ODDS_PER_SEEN_FORM ** min(fit.seen, MOST_SEEN_FORMS)

        tags = list(weights)
        if self._analogy and weights:
            least = LEAST_SHARE * max(weights.values())
            likely = [tag for tag in tags if weights[tag] >= least]
            tags = nlargest(MOST_READINGS, likely, key=weights.__getitem__)
        return ranked(
            self._reading(tag, weights[tag], lemmas.get(tag), best_fits.get(tag), tag in shares)
            for tag in tags
        )

    def _reading(
        self, tag: Tag, weight: float, lemma: str | None, fit: _Fit | None, has_suffix: bool
    ) -> Reading:
        if fit and fit.seen:
            return Reading(tag, fit.lemma, weight, "statistics")
        lemma = lemma or (fit and fit.lemma)
        if fit and not has_suffix:
            return Reading(tag, lemma, weight, "paradigm")
        return Reading(tag, lemma, weight, "suffix", self._endings.places.get(tag))

    def _fits(self, word: str) -> Iterator[_Fit]:
        # Suffixes that were learnt from the same words as the paradigms already say all the rest.
        needs_statistics = self._endings.fit_any_word and self._analogy is not None
        if needs_statistics and not self._seen:
            return
        for stem, ending, tables in self._tables.splits(word):
            if needs_statistics and set(words_beginning(stem, self._seen_in_order)) <= {word}:
                continue
            for table in tables:
                seen = sum(each != ending and stem + each in self._seen for each in table.endings)
                if (seen or not needs_statistics) and table.holds(stem, ending):
                    prior = table.size * ODDS_PER_LETTER ** len(ending)
                    for tag in table.endings[ending]:
                        yield _Fit(self._endings.spelling(tag), stem + table.base, prior, seen)

    def _by_analogy(
        self, word: str, openings: Sequence[str], shares: Mapping[Tag, float], analogy: Analogy
    ) -> tuple[dict[Tag, float], dict[Tag, str]]:
        """New weights for these tags and for those that a listed lemma adds, and their lemmas."""
        by_category: dict[str, float] = defaultdict(float)
        by_class: dict[int, float] = defaultdict(float)
        for tag, share in shares.items():
            by_category[tag.category] += share
            by_class[analogy.class_number(tag)] += share

        relatives = analogy.relatives(word)
        kindred = {
            number
            for lemma, number in relatives
            if stem_length(lemma, word) >= max(len(lemma) - 1, len(word) - 3, 3)
        }
        classes = {number for number, share in by_class.items() if share > 0.003}
        analogues = analogy.analogues(word, classes | {each for _, each in relatives}, relatives)
        total = sum(each.weight for each in analogues.values()) or 1

        likeliest = nlargest(5, analogues, key=analogues.__getitem__)
        listed = (tag for tag, each in analogues.items() if each.is_listed)
        added = [tag for tag in (*likeliest, *listed) if tag in self._endings.places]
        category_odds = {
            category: (by_category[category] + 1e-4) ** CATEGORY_POWER
            * max(self._openings.odds(each, category) for each in openings) ** OPENING_POWER
            for category in {*by_category, *(tag.category for tag in added)}
        }

        weights, lemmas = {}, {}
        for tag in (*shares, *added):
            weight, lemmas[tag], is_listed = analogues.get(tag, _NO_ANALOGUE)
            weights[tag] = (
                (shares.get(tag, 0) + 1e-4) ** SUFFIX_POWER
                * (weight / total + 1e-3) ** ANALOGY_POWER
                * category_odds[tag.category]
                * (ODDS_OF_LISTED_LEMMA if is_listed else 1)
                * (ODDS_OF_SHARED_STEM if kindred and analogy.class_number(tag) in kindred else 1)
            )
        return weights, lemmas


_NO_ANALOGUE = Analogue(0, "", is_listed=False)
