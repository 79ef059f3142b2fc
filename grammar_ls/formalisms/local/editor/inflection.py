"""Hover and completion in the boxes (nodes) of an inflection graph, for its own notation."""

import re
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.core.features import CompletionItem, CompletionList, Hover
from grammar_ls.core.symbols import SemanticType
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.local.formats.grf.reader import box_line_at
from grammar_ls.formalisms.local.formats.roles import find_inflection_folder
from grammar_ls.formalisms.local.inflection.equations import inflects_compounds
from grammar_ls.formalisms.local.inflection.morphology import load_morphology
from grammar_ls.formalisms.local.inflection.notation import (
    InflectionContent,
    LexemeKind,
    read_live_nodes,
    split_content,
)
from grammar_ls.formalisms.local.inflection.operators import LEMMA_OPERATOR
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.text.spans import Span

_LETTER_DESCRIPTIONS = {
    "L": "Moves the cursor one letter to the left, which removes that letter from the form.",
    "R": "Moves the cursor one letter to the right, which restores that letter.",
    "C": "Doubles the letter before the cursor.",
    "D": "Deletes the letter before the cursor, and closes the gap.",
    "U": "Restores the letter after the cursor, without its accent.",
    "P": "Makes the first letter a capital.",
    "W": "Makes the first letter a small one.",
    **dict.fromkeys("$£", "Writes the letters that a suffix in angle brackets has stored."),
}
_ANGLE_DESCRIPTIONS = {
    "E": "Changes nothing.",
    "R=": "Replaces the first letter with the letter after `=`.",
    "I=": "Inserts the letter after `=` before the first letter.",
    "X=": "Removes as many letters from the start as the number after `=` says.",
    "LEMMA": "Writes the whole lemma.",
}
"""The operators in angle brackets, by the text with which they begin."""
_SUFFIX_DESCRIPTION = (
    "Removes this suffix; if the word lacks it, the path gives no form. "
    "`$` stores the fewest letters that fit, and `£` the most."
)
_ROOT_DESCRIPTION = (
    "In Semitic mode, writes this letter of the lemma, or with `.LEMMA` all from it."
)
_CONSTITUENT_DESCRIPTION = (
    "A constituent of the compound, counting spaces and punctuation too. With equations it is "
    "inflected: `=$v` agrees with every other `$v`, and `==$v` keeps the value of the lemma."
)

_EQUATION_START = re.compile(r"(?:<\$\d+:|/<|;)\s*(?:(?P<category>\w+)\s*=\s*)?(?P<typed>\w*)$")
_OPERATOR_START = re.compile(r"<(?P<typed>[A-Z]*)$")


class InflectionCursor(NamedTuple):
    """A cursor in the content of an inflection graph's box."""

    source: GraphSource
    content: InflectionContent
    start: int
    """The offset in the file at which the content begins."""
    column: int
    """The offset of the cursor within the content."""

    def hover(self) -> Hover | None:
        """Describe the operator or the constituent at the cursor."""
        source, content, start, column = self
        boxes = read_live_nodes(source, source.graphs[""]).values()
        is_for_compounds = inflects_compounds([box.content for box in boxes])
        for kind, text, span in content.lexemes:
            if not span.start <= column < span.end:
                continue
            if kind is LexemeKind.ANGLE:
                description = (
                    _CONSTITUENT_DESCRIPTION if is_for_compounds else _describe_angle(text)
                )
                return Hover(span.shifted(start), description)
            letter = content.text[column]
            if kind is LexemeKind.PLAIN and not is_for_compounds and letter in _LETTER_DESCRIPTIONS:
                return Hover(Span(column, column + 1).shifted(start), _LETTER_DESCRIPTIONS[letter])
        return None

    def completions(self, files: Files) -> CompletionList | None:
        """Offer the categories or values of an equation, or the operators in angle brackets."""
        before_cursor = self.content.text[: self.column]
        if match := _EQUATION_START.search(before_cursor):
            items = self._complete_equation(match["category"], files)
        elif match := _OPERATOR_START.search(before_cursor):
            items = [
                CompletionItem(name, SemanticType.KEYWORD, "", description)
                for name, description in _ANGLE_DESCRIPTIONS.items()
            ]
        else:
            return None
        return CompletionList(Span(*match.span("typed")).shifted(self.start), items)

    def _complete_equation(self, category: str | None, files: Files) -> list[CompletionItem]:
        try:
            values = load_morphology(find_inflection_folder(self.source.path, files), files).values
        except GrammarLsError:
            return []
        if category is None:
            return [CompletionItem(name, SemanticType.ATTRIBUTE, "category") for name in values]
        return [
            CompletionItem(name, SemanticType.VALUE, category) for name in values.get(category, ())
        ]


def find_inflection_cursor(source: GraphSource, offset: int) -> InflectionCursor | None:
    """Return the cursor at an offset, if that is inside a box and not on a call."""
    located = box_line_at(source.text, offset)
    if located is None:
        return None
    line_start, line = located
    content = split_content(line.box.grf_text or "")
    start = line_start + line.content_span.start
    column = offset - start
    # A lone colon is a call whose name is still to be typed.
    is_on_call = any(
        option.text.startswith(":") and option.lexemes[0].span.contains(column)
        for option in content.alternatives
    )
    if is_on_call or not 0 <= column <= len(content.text):
        return None
    return InflectionCursor(source, content, start, column)


def _describe_angle(text: str) -> str:
    if description := _ANGLE_DESCRIPTIONS.get(text[1:-1]) or _ANGLE_DESCRIPTIONS.get(text[1:3]):
        return description
    return _ROOT_DESCRIPTION if LEMMA_OPERATOR.fullmatch(text) else _SUFFIX_DESCRIPTION
