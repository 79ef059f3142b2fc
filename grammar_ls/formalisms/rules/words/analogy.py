"""What the words of a large lexicon say of a word that it lacks.

A word is taken to be a lemma of some class, such as the feminine nouns, with its ending changed.
The lexicon shows how often each change makes each tag, and how the lemmas of each class end. So
`-áciou` profits from every noun in `-ácia`, in whatever case that was seen.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.rules.model import Entry, Tag
from grammar_ls.formalisms.rules.words.lexicon import MOST_RELATIVES, Lexicon
from grammar_ls.formalisms.rules.words.stems import SHORTEST_STEM, stem_length

LONGEST_ENDING = 5
STEM_LETTERS = 4
"""How many of a stem's last letters tell its class."""

# An attribute belongs to a lemma, as gender does to a noun, if it changes in so few of them.
MOST_CHANGING = 0.1

# The counts that the broader estimate is worth, and the odds against a letter: unseen, and typical.
_SMOOTHING = 8
_RARE_LETTER = 25
_TYPICAL_LETTER = 12


class Analogue(NamedTuple):
    weight: float
    lemma: str
    is_listed: bool
    """The lexicon has that lemma, in the same class."""


def inherent_attributes(entries: Sequence[Entry]) -> set[tuple[str, str]]:
    """Each with its category."""
    forms = defaultdict(list)
    for entry in entries:
        forms[entry.tag.category, entry.lemma].append(dict(entry.tag.attributes))
    changes = defaultdict(list)
    for (category, _), seen in forms.items():
        for name in set().union(*seen) if len(seen) > 1 else ():
            changes[category, name].append(len({each.get(name) for each in seen}) > 1)
    return {key for key, each in changes.items() if sum(each) <= MOST_CHANGING * len(each)}


def class_of(tag: Tag, inherent: Collection[tuple[str, str]]) -> Tag:
    """The part of a tag that all the forms of its lemma share."""
    own = (each for each in tag.attributes if (tag.category, each[0]) in inherent)
    return Tag(tag.category, tuple(own))


class Analogy:
    def __init__(self, lexicon: Lexicon, sample: Sequence[Entry]) -> None:
        self._lexicon = lexicon
        self._inherent = inherent_attributes(sample)
        self._numbers: dict[Tag, int] = {}
        self.class_number = lru_cache(None)(self._class_number)
        self._stem_odds = lru_cache(200_000)(self._odds_of_stem)

        # By the form's ending, the class, and the lemma's ending.
        self._changes: dict[str, dict[int, dict[str, Counter[Tag]]]] = defaultdict(
            lambda: defaultdict(lambda: defaultdict(Counter))
        )
        lemmas = set()
        for text, tag, lemma, *_ in sample:
            stem = stem_length(text, lemma)
            if text.islower():
                lemmas.add((lemma, self.class_number(tag)))
                if stem >= SHORTEST_STEM:
                    by_lemma = self._changes[text[stem:]][self.class_number(tag)]
                    by_lemma[lemma[stem:]].update(tag.alternatives())
        self._lemma_endings = Counter(
            (lemma[at:], number)
            for lemma, own in lemmas
            for number in (own, None)
            for at in range(max(len(lemma) - STEM_LETTERS - 2, 0), len(lemma) + 1)
        )

    def _class_number(self, tag: Tag) -> int:
        return self._numbers.setdefault(class_of(tag, self._inherent).essence, len(self._numbers))

    def relatives(self, word: str) -> set[tuple[str, int]]:
        """The lemmas of the words that begin nearly as this one does, each with its class."""
        for length in range(max(len(word) - 4, 3), len(word) + 1):
            words = self._lexicon.beginning(word[:length])
            if len(words) < MOST_RELATIVES:
                entries = (entry for each in words for entry in self._lexicon.lookup(each))
                return {(entry.lemma, self.class_number(entry.tag)) for entry in entries}
        return set()

    def analogues(
        self, word: str, classes: Iterable[int], relatives: Collection[tuple[str, int]]
    ) -> dict[Tag, Analogue]:
        """For each tag of these classes, the likeliest way in which the word could have it."""
        found: dict[Tag, Analogue] = {}
        for at in range(max(len(word) - LONGEST_ENDING, SHORTEST_STEM), len(word) + 1):
            by_class = self._changes.get(word[at:])
            if by_class is None:
                continue
            stem, explained = word[:at], _TYPICAL_LETTER ** (len(word) - at)
            for number in by_class.keys() & classes:
                for ending, tags in by_class[number].items():
                    odds = explained * self._stem_odds(stem[-STEM_LETTERS:], ending, number)
                    lemma = stem + ending
                    is_listed = (lemma, number) in relatives
                    for tag, count in tags.items():
                        known = found.get(tag)
                        if known is None:
                            found[tag] = Analogue(odds * count, lemma, is_listed)
                        elif (is_listed, odds * count) > (known.is_listed, known.weight):
                            found[tag] = Analogue(known.weight + odds * count, lemma, is_listed)
                        else:
                            found[tag] = Analogue(known.weight + odds * count, *known[1:])
        return found

    def _odds_of_stem(self, letters: str, ending: str, number: int) -> float:
        """How much likelier than typical letters these are, before that ending in that class."""
        if not letters:
            return 1
        counts = self._lemma_endings
        whole = letters + ending
        chance = 1 / _RARE_LETTER
        for key in (None, number):
            seen, chances = counts.get((whole, key), 0), counts.get((whole[1:], key), 0)
            chance = (seen + _SMOOTHING * chance) / (chances + _SMOOTHING)
        return _TYPICAL_LETTER * chance * self._stem_odds(letters[1:], ending, number)


class Openings:
    """What a word's first letters, with their case and much of a prefix, say of its category."""

    def __init__(self, sample: Sequence[Entry]) -> None:
        self._counts: dict[object, Counter[str]] = defaultdict(Counter)
        for word, category in {(entry.text, entry.tag.category) for entry in sample}:
            for key in (None, _shape(word), word[:2]):
                self._counts[key][category] += 1
        self.odds = lru_cache(50_000)(self._odds)

    def _odds(self, opening: str, category: str) -> float:
        overall = self._counts[None]
        chance = prior = (overall[category] + 0.5) / overall.total()
        for key, smoothing in ((_shape(opening), 1), (opening, 10)):
            counts = self._counts.get(key, Counter())
            chance = (counts[category] + smoothing * chance) / (counts.total() + smoothing)
        return chance / prior


def _shape(word: str) -> tuple[bool, bool]:
    return word[:1].islower(), word[:1].isupper()
