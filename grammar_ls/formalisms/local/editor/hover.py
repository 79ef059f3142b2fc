"""Hover in Unitex's graphs (`.grf`), dictionaries and alphabets: what the notation means.

In a graph, it explains the content of a box (a node): a mark such as `$[`, which delimits a
variable or a context; a meta-symbol such as `<WORD>`; a lexical mask such as `<V:P3s>`; or a filter
such as `<<ing$>>`.
"""

from grammar_ls.core.features import Hover
from grammar_ls.core.symbols import SemanticType
from grammar_ls.formalisms.local.formats.alphabet.reader import read_letter_pairs
from grammar_ls.formalisms.local.formats.dela.reader import is_entry_line, parse_entries
from grammar_ls.formalisms.local.formats.grf.content_reader import BoxContent
from grammar_ls.formalisms.local.formats.grf.header import SETTINGS
from grammar_ls.formalisms.local.formats.grf.reader import box_line_at
from grammar_ls.formalisms.local.formats.grf.syntax import (
    KEYWORDS,
    MARK_DESCRIPTIONS,
    modernize_keyword,
)
from grammar_ls.formalisms.local.model.boxes import Box
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.masks import LexicalMask, parse_mask
from grammar_ls.text.messages import join_with_or
from grammar_ls.text.pages import Line, Text

_FILTER_DESCRIPTION = (
    "A filter: a POSIX regular expression that must occur in what the term reads. "
    "Small letters also match capitals, unless `_f_` follows."
)


def hover_in_alphabet(text: Text, offset: int) -> Hover | None:
    """Describe the letters on the line at an offset."""
    line = text.line_at(offset)
    pair = next(read_letter_pairs(line.content) or iter(()), None)
    if pair is None:
        return None
    capital, lowercase = pair
    if capital == lowercase:
        return Hover(line.span, "Letters without case.")
    return Hover(line.span, f"`{lowercase}` in a grammar also matches `{capital}`.")


def hover_in_dictionary(text: Text, offset: int) -> Hover | None:
    """Give the form and the lemma of the entry at an offset."""
    line = text.line_at(offset)
    if not is_entry_line(line.content):
        return None
    try:
        entry = parse_entries(line.content)[0]
    except NotationError:
        return None
    return Hover(line.span, f"`{entry.form}` is a form of `{entry.lemma}`.")


def hover_in_grf(text: Text, offset: int) -> Hover | None:
    """Describe the header setting, mark, meta-symbol, lexical mask or filter at an offset."""
    located = box_line_at(text, offset)
    if located is None:
        return _hover_on_setting(text.line_at(offset))
    line_start, line = located
    start = line_start + line.content_span.start
    hover = hover_in_content(line.box.grf_text or "", line.content, offset - start)
    return hover and hover._replace(span=hover.span.shifted(start))


def hover_in_content(stored: str, content: BoxContent, cursor: int) -> Hover | None:
    """Describe the notation at a cursor in a box's content, from whose start all offsets count."""
    for span, style in content.highlights:
        if span.start <= cursor < span.end:
            description = _describe_lexeme(content.box, stored[slice(*span)], style)
            return Hover(span, description) if description else None
    return None


def _hover_on_setting(line: Line) -> Hover | None:
    setting = SETTINGS.get(line.content.partition(" ")[0])
    return Hover(line.span, setting.description) if setting else None


def _describe_lexeme(box: Box, lexeme: str, style: SemanticType) -> str | None:
    """Describe a part of a box's content. Its highlighting style tells what kind of part it is."""
    if box.mark:
        return MARK_DESCRIPTIONS[box.mark.kind]
    if style is SemanticType.KEYWORD and (keyword := KEYWORDS.get(modernize_keyword(lexeme))):
        return keyword.description
    if style is SemanticType.VALUE:
        try:
            return _describe_mask(parse_mask(lexeme[1:].removesuffix(">")))
        except NotationError:
            return None
    return _FILTER_DESCRIPTION if style is SemanticType.REGEXP else None


def _describe_mask(mask: LexicalMask) -> str:
    if mask.is_bare:
        name = min(mask.required)
        conditions = [f"the code `{name}`, or that lemma if the dictionaries have no such code"]
    else:
        conditions = [f"the form `{mask.form}`"] if mask.form else []
        conditions += [f"the lemma `{mask.lemma}`"] if mask.lemma else []
        conditions += [f"the code `{code}`" for code in sorted(mask.required)]
        conditions += [f"no code `{code}`" for code in sorted(mask.forbidden)]
    if mask.inflections:
        inflections = join_with_or([f"`{inflection}`" for inflection in mask.inflections])
        conditions.append(f"the inflection {inflections}")
    entry = "no entry" if mask.negated and mask.lemma is None else "an entry"
    return f"A word that has {entry} with {', '.join(conditions)}."
