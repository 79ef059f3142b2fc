"""Reads XTAG's morphology, which lists the analyses of each word form.

A line is a form and its analyses, separated by `#`. An analysis is a lemma, a part of speech, and
the names of templates without their `@`: `flies  fly N 3pl#fly V 3sg PRES`. The morphology has its
own parts of speech, and a mapping file has lines such as `N -> N PropN` that give them the
categories of the syntactic lexicon.
"""

import re
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

from grammar_ls.formalisms.tag.formats.xtag.problems import ProblemLog
from grammar_ls.formalisms.tag.formats.xtag.syntax_lexicon import content_lines
from grammar_ls.formalisms.tag.formats.xtag.templates import Templates
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Location

MAPPING_FILE_NAME = "syntax_morph.mapping"

_ANALYSIS = re.compile(r"\s*(\S+)\s+([^#\s]+)([^#]*)#?")

# XTAG's English morphology has one analysis for the bare form of a verb. The template of that name
# has neither agreement nor case, but there are templates for each of the form's three uses.
_BARE_VERB = "@INF"
_BARE_VERB_USES = ("@IND", "@BASE", "@SBJNCT")


class Inflection(NamedTuple):
    """One form of a lemma, with the templates that give its features."""

    form: str
    templates: tuple[str, ...]
    location: Location


class Morphology:
    """The inflected forms of a grammar, by lemma and by the category in the syntactic lexicon."""

    def __init__(self, templates: Templates, log: ProblemLog) -> None:
        self.paradigms: dict[tuple[str, str], list[Inflection]] = defaultdict(list)
        self.words: set[str] = set()
        """All the forms and lemmas."""
        self._categories: dict[str, list[str]] = defaultdict(list)
        self._splits_bare_verbs = all(name in templates for name in _BARE_VERB_USES)
        self._has_reported_split = False
        self._describe_unknown = cache(templates.describe_unknown)
        self._log = log

    def read_mapping(self, path: Path, text: Text) -> None:
        """Read the mapping of parts of speech. One that it omits is its own category."""
        for line in content_lines(text):
            category, arrow, parts_of_speech = line.content.partition("->")
            if not arrow or len(category.split()) != 1:
                message = "a line must have the form 'N -> N PropN'"
                self._log.error("xtag-syntax", Location(path, line.span), message)
            for part_of_speech in parts_of_speech.split():
                self._categories[part_of_speech].append(category.strip())

    def read_forms(self, path: Path, text: Text) -> None:
        """Add the forms in a file of the morphology."""
        for line in content_lines(text):
            location = Location(path, line.span)
            form, *rest = to_nfc(line.content).split(maxsplit=1)
            analyses = _parse_analyses("".join(rest))
            if not analyses:
                message = "a form must be followed by 'lemma POS features', with # between analyses"
                self._log.error("xtag-syntax", location, message)
            for lemma, part_of_speech, features in analyses:
                self.words.update((form, lemma))
                for templates in self._readings(features, location):
                    for category in self._categories.get(part_of_speech, [part_of_speech]):
                        self.paradigms[lemma, category].append(
                            Inflection(form, templates, location)
                        )

    def _readings(self, features: str, location: Location) -> list[tuple[str, ...]]:
        """Return the templates of an analysis, or those of each use if it is a bare verb."""
        names = tuple(f"@{feature}" for feature in features.split())
        for warning in filter(None, map(self._describe_unknown, names)):
            self._log.skip(location, warning)
        if _BARE_VERB not in names or not self._splits_bare_verbs:
            return [names]
        if not self._has_reported_split:
            self._has_reported_split = True
            uses = ", ".join(_BARE_VERB_USES)
            self._log.assume(location, f"{_BARE_VERB} is read as each of {uses}, here and below")
        others = [name for name in names if name != _BARE_VERB]
        return [(*others, use) for use in _BARE_VERB_USES]


def _parse_analyses(source: str) -> list[tuple[str, ...]]:
    """Return the lemma, part of speech and features of each analysis; none if one is malformed."""
    analyses, offset = [], 0
    while offset < len(source):
        if (match := _ANALYSIS.match(source, offset)) is None:
            return []
        analyses.append(match.groups())
        offset = match.end()
    return analyses
