"""Gives the matcher of one network for each text, since a text can change what the terms mean.

Two things depend on the text. Its lexicon has the entries that dictionary graphs wrote for it. And
a bare mask, such as `<place>`, is a code if a tagged token of the text has that code, as
`{Paris,.place}` does, and otherwise a lemma. Most texts change neither, and share one matcher with
all its caches.
"""

from functools import lru_cache

from grammar_ls.core.streaming import BlockReader
from grammar_ls.formalisms.local.model.alphabet import find_tags
from grammar_ls.formalisms.local.runtime.lexicon import DelaLexicon, tagged_token_entries
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.matcher import Matcher
from grammar_ls.formalisms.local.runtime.streaming import whole_tokens_length

_MAX_CACHED_MATCHERS = 2


class MatcherCache:
    """The matchers of one network: a default one, and those that recent texts needed."""

    def __init__(self, machine: RtnMachine) -> None:
        self.default = Matcher(machine)
        """The matcher for a text that has no tags, and no entries from dictionary graphs."""
        self._variant = lru_cache(_MAX_CACHED_MATCHERS)(self._build_variant)

    def for_text(self, lexicon: DelaLexicon, read: BlockReader) -> Matcher:
        """Return the matcher for a text, which is read only if its tags can make a difference."""
        needs_codes = bool(self.default.machine.classifier.bare_lemmas)
        return self.matcher(lexicon, find_tag_codes(read) if needs_codes else frozenset())

    def matcher(self, lexicon: DelaLexicon, tag_codes: frozenset[str]) -> Matcher:
        """Return the matcher for a text that has this lexicon, and these codes in its tags."""
        machine = self.default.machine
        tag_codes &= machine.classifier.bare_lemmas
        if not machine.classifier.has_lookups or (lexicon is machine.lexicon and not tag_codes):
            return self.default
        return self._variant(lexicon, tag_codes)

    def _build_variant(self, lexicon: DelaLexicon, tag_codes: frozenset[str]) -> Matcher:
        return Matcher(self.default.machine.with_lexicon(lexicon, tag_codes))


def find_tag_codes(read: BlockReader) -> frozenset[str]:
    """Return the grammatical and semantic codes of a text's tagged tokens."""
    codes: set[str] = set()

    def add_codes(text: str) -> None:
        for tag in {text[start:end] for start, end in find_tags(text)}:
            codes.update(*(entry.codes.grammatical for entry in tagged_token_entries(tag)))

    rest = ""
    for block in read():
        rest += block
        length = whole_tokens_length(rest)
        add_codes(rest[:length])
        rest = rest[length:]
    add_codes(rest)
    return frozenset(codes)
