"""Normalises a text, with the meaning of Unitex's Normalize program.

At each position, the first of these that applies is done:

1. A tag, such as `{S}` or `{cats,cat.N:p}`, is kept as it is.
2. The longest rule is applied. Other braces become square brackets, unless a rule says otherwise.
3. A run of white space becomes one line feed if it has a line end, and otherwise one space.
"""

import re

from grammar_ls.core.document import Files
from grammar_ls.formalisms.local.formats.language_folder import LanguageFolder
from grammar_ls.formalisms.local.formats.normalization_rules import read_normalization_rules
from grammar_ls.formalisms.local.model.alphabet import TAG_PATTERN
from grammar_ls.formalisms.local.rewriting.aligned_text import Rewrite
from grammar_ls.formalisms.local.rewriting.text_rewriter import TextRewriter, Window, WindowRewrites

_DEFAULT_RULES = {"{": "[", "}": "]"}

# Unitex leaves the other kinds of space as they are, such as the thin and the ideographic one.
_UNUSUAL_SPACES = "\t\r\xa0\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008"
_SPACES = " \n" + _UNUSUAL_SPACES


class Normalizer(TextRewriter):
    """The pass that applies normalisation rules and collapses white space."""

    def __init__(self, name: str, language: LanguageFolder | None, files: Files) -> None:
        super().__init__(name, files.options)
        path = language.normalization_rules_path if language else None
        rules, self.notes = read_normalization_rules(path, files) if path else ({}, [])
        self._rules = _DEFAULT_RULES | rules
        longest_first = sorted(self._rules, key=len, reverse=True)
        self._max_rule_length = len(longest_first[0])
        # Every alternative begins with a literal, which lets `re` skip quickly to a candidate. A
        # single space or line feed needs no change, so it is not matched.
        self._pattern = re.compile(
            "|".join(
                [
                    TAG_PATTERN,
                    *map(re.escape, longest_first),
                    *(f"{space}[{_SPACES}]+" for space in " \n"),
                    *(f"{space}[{_SPACES}]*" for space in _UNUSUAL_SPACES),
                ]
            )
        )

    def find_rewrites(self, window: Window) -> WindowRewrites:
        text = window.text
        # A rule or a run of white space near the end of the window may go on in the next one.
        limit = len(text) if window.is_last else len(text.rstrip(_SPACES)) - self._max_rule_length
        rewrites = []
        end = max(limit, window.start)
        for match in self._pattern.finditer(text, window.start):
            if match.start() >= limit:
                break
            old = match.group()
            if (new := self._replacement(old)) != old:
                rewrites.append(Rewrite.to_literal(match.start(), match.end(), new))
            end = max(end, match.end())
        return WindowRewrites(rewrites, end, restart=end)

    def _replacement(self, old: str) -> str:
        if old in self._rules:
            return self._rules[old]
        if old[0] == "{":
            return old
        return "\n" if "\n" in old or "\r" in old else " "
