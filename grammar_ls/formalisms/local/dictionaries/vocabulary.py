"""Lists the words of a text as Unitex's Dico does, in the three files that it writes.

`dlf` has the entries of the text's simple words, `dlc` those of its compound words, and `err` the
unknown words: those that have no entry and are part of no compound.
"""

from collections.abc import Callable
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.streaming import BlockReader
from grammar_ls.formalisms.local.dictionaries.application import DictionaryApplier
from grammar_ls.formalisms.local.formats.dela.reader import DelaEntry
from grammar_ls.formalisms.local.formats.dela.writer import format_entry
from grammar_ls.formalisms.local.runtime.streaming import overlapping_windows
from grammar_ls.text.normalization import to_nfc


class WordLists(NamedTuple):
    """The sorted lines of `dlf`, `dlc` and `err`, with any warnings about dictionary graphs."""

    simple: list[str]
    compound: list[str]
    unknown: list[str]
    warnings: list[str]


def list_words(
    applier: DictionaryApplier, read: BlockReader, name: str, new_deadline: Callable[[], Deadline]
) -> WordLists:
    """Apply dictionaries to the text that errors call `name`, and list its words."""
    listed, alphabet = applier.lexicon, applier.lexicon.alphabet
    applied = applier.apply(read, new_deadline)
    hidden = applied.hidden_spellings(listed)

    tokens: set[str] = set()
    compounds: dict[str, list[DelaEntry]] = {}
    for window in overlapping_windows(read, alphabet, name, applier.options, listed):
        tokens |= window.written_tokens()
        compounds |= {word.text: word.entries for word in listed.compounds(window).words}

    simple_lines: set[str] = set()
    compound_lines: set[str] = set()
    known: set[str] = set()
    for token in set(map(to_nfc, tokens)) - hidden:
        if entries := listed.listed_entries(token):
            simple_lines.update(map(format_entry, entries))
            known.add(token)
    for spelling in compounds.keys() - hidden:
        compound_lines.update(map(format_entry, compounds[spelling]))
        known.update(map(str.lstrip, alphabet.split(spelling)))
    for line, entry in applied.graph_lines.items():
        parts = alphabet.split(to_nfc(entry.form).rstrip())
        is_simple = len(parts) == 1 and alphabet.is_word(parts[0])
        (simple_lines if is_simple else compound_lines).add(line)
        known.update(map(str.lstrip, parts))

    unknown = (token for token in tokens if to_nfc(token) not in known)
    unknown_words = (token for token in unknown if alphabet.is_word(to_nfc(token)))
    return WordLists(
        sorted(simple_lines), sorted(compound_lines), sorted(unknown_words), applied.warnings
    )
