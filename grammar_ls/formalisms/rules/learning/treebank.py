"""Reading a treebank in CoNLL-U, and learning a lexicon, suffixes and paradigms from its words.

They become part of a grammar of inflectional rules. A word's tag is its part of speech (UPOS) with
its features, and the weight `cf` of a learnt entry is a count. The suffixes serve to guess the tags
of unknown words.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from conllu.exceptions import ParseException
from conllu.parser import DEFAULT_FIELDS, parse_line

from grammar_ls.core.conllu import is_conllu, read_conllu_lines
from grammar_ls.errors import InputLineError
from grammar_ls.formalisms.rules.learning.paradigms import induce_paradigms
from grammar_ls.formalisms.rules.model.grammar import LexicalEntry, RulesModel
from grammar_ls.formalisms.rules.model.tags import NAME_PATTERN, RESERVED_ATTRIBUTES, Tag
from grammar_ls.text.normalization import to_nfc

MAX_SUFFIX_LENGTH = 3

MAX_SINGLETON_SUFFIX_LENGTH = 2
"""The greatest length of a suffix that is learnt even if only one entry has it."""

MAX_RARE_WORD_COUNT = 10
"""Suffixes are learnt only from words that occur at most this often.

Unknown words are rare, so they behave like the treebank's rare words and not like its common ones.
"""


class TreebankWord(NamedTuple):
    """One occurrence of a word in a treebank, with its annotation."""

    form: str
    lemma: str
    tag: Tag


def is_treebank(name: str, text: str) -> bool:
    """Return whether a file is in CoNLL-U, by its name or by a word's line near its start."""
    return name.lower().endswith((".conllu", ".conll")) or is_conllu(text)


def read_treebank(text: str) -> Iterator[TreebankWord]:
    """Yield the tagged words of a CoNLL-U file. Raises `InputLineError` for a malformed line.

    The first word of a sentence loses its initial capital, unless it is a proper name.
    """
    is_sentence_start = True
    for number, _, columns in read_conllu_lines(to_nfc(text)):
        if not columns:
            is_sentence_start = True
        elif word := _parse_word(columns, number):
            is_proper_name = word.tag.category == "PROPN" or word.lemma[:1].isupper()
            if is_sentence_start and word.form.istitle() and not is_proper_name:
                word = word._replace(form=word.form.lower())
            # Punctuation, such as an opening quotation mark, may come before the first word.
            is_sentence_start = is_sentence_start and not any(map(str.isalnum, word.form))
            yield word


def _parse_word(columns: list[str], line_number: int) -> TreebankWord | None:
    """Parse a line. Return `None` for a multiword token, an empty node or an untagged word."""
    try:
        # The library would take two spaces within a column for a separator, so collapse them.
        normalized = "\t".join(" ".join(column.split()) for column in columns)
        token = parse_line(normalized, DEFAULT_FIELDS)
    except ParseException as failure:
        raise InputLineError(line_number, str(failure)) from None
    if not isinstance(token["id"], int) or token["upos"] in ("_", "", None) or not token["form"]:
        return None

    # `Gender[psor]=Masc,Neut` becomes `Gender_psor="Masc|Neut"`.
    features = {
        name.replace("[", "_").replace("]", ""): value.replace(",", "|")
        for name, value in (token["feats"] or {}).items()
        if value
    }
    for name in (token["upos"], *features):
        if not re.fullmatch(NAME_PATTERN, name) or ":" in name or name in RESERVED_ATTRIBUTES:
            raise InputLineError(
                line_number, f"'{name}' cannot be the name of a category or an attribute"
            )
    lemma = token["form"] if token["lemma"] == "_" else token["lemma"]
    return TreebankWord(token["form"], lemma, Tag(token["upos"], tuple(features.items())))


def learn_from_treebank(words: Iterable[TreebankWord]) -> RulesModel:
    """Return the categories, lexicon, suffixes and paradigms that a treebank's words give.

    There is an entry for each distinct combination of form, lemma and tag, with its count as `cf`.
    """
    entries = [
        LexicalEntry(form, tag, lemma, cf=count)
        for (form, lemma, tag), count in sorted(Counter(words).items())
    ]
    attribute_names: dict[str, set[str]] = defaultdict(set)
    for entry in entries:
        attribute_names[entry.tag.category].update(dict(entry.tag.attributes))
    return RulesModel(
        categories={
            category: tuple(sorted(attribute_names[category], key=str.lower))
            for category in sorted(attribute_names)
        },
        entries=entries,
        suffixes=_learn_suffixes(entries),
        paradigms={paradigm.name: paradigm for paradigm in induce_paradigms(entries)},
    )


def _learn_suffixes(entries: list[LexicalEntry]) -> list[LexicalEntry]:
    """Return an entry for each suffix and tag, whose `cf` counts the rare words that have both.

    The empty suffix is included. The entries are sorted by their suffixes, read from right to left.
    """
    word_counts: dict[str, float] = defaultdict(float)
    for entry in entries:
        word_counts[entry.text] += entry.cf
    tag_counts: dict[str, Counter[Tag]] = defaultdict(Counter)
    for entry in entries:
        word = entry.text.lower()
        if word_counts[entry.text] <= MAX_RARE_WORD_COUNT and word[-1].isalnum():
            for length in range(min(MAX_SUFFIX_LENGTH, len(word)) + 1):
                tag_counts[word[len(word) - length :]][entry.tag] += 1

    def is_informative(suffix: str) -> bool:
        if not suffix:
            return True
        is_attested = len(suffix) <= MAX_SINGLETON_SUFFIX_LENGTH or tag_counts[suffix].total() > 1
        # A suffix adds nothing if the next shorter one already has only one tag.
        return is_attested and len(tag_counts[suffix[1:]]) > 1

    return [
        LexicalEntry(suffix, tag, cf=count)
        for suffix in sorted(filter(is_informative, tag_counts), key=lambda suffix: suffix[::-1])
        for tag, count in tag_counts[suffix].most_common()
    ]
