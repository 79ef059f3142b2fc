"""Formats the content of a box in Unitex's notation, as it goes between the quotes in a `.grf`.

A box is a node of a graph. It holds alternatives, each a subgraph call or a sequence of terms
(words, classes of tokens and dictionary lookups), and an output. The XML formats have terms that
Unitex lacks. Such a term is written as a union of Unitex terms where that is possible.
"""

import re
import unicodedata
from dataclasses import replace
from functools import cache
from itertools import islice, product

from grammar_ls.formalisms.local.formats.grf import syntax
from grammar_ls.formalisms.local.model.alphabet import UNICODE, character_ranges
from grammar_ls.formalisms.local.model.boxes import Box, Phrase, Repetition, SubgraphCall
from grammar_ls.formalisms.local.model.filters import MorphologicalFilter
from grammar_ls.formalisms.local.model.outputs import (
    EntryCapture,
    OutputPart,
    VariableReference,
    VariableTest,
)
from grammar_ls.formalisms.local.model.terms import (
    DictionaryLookup,
    LiteralTerm,
    MetaSymbol,
    Term,
    TokenCategory,
    TokenClass,
)
from grammar_ls.text.pages import LINE_END

MAX_ALTERNATIVES = 1000

_KEYWORD_BY_TERM = {keyword.term: text for text, keyword in syntax.KEYWORDS.items() if keyword.term}
_KEYWORD_BY_TERM[MetaSymbol.BLANK] = r"\" \""
_MARK_BY_KIND = {kind: text for text, kind in syntax.MARKS.items()}

UNWRITABLE_IN_CALL = '+"'
"""The characters that the path of a called graph cannot have."""


class InexpressibleError(ValueError):
    """Raised for a box or a term that has no equivalent in Unitex's notation."""


def format_box(box: Box) -> str:
    """Return the content of a box. Raises `InexpressibleError` if Unitex has no equivalent."""
    if box.comment is not None:
        return _escape_quotes(LINE_END.sub(" ", box.comment))
    if box.mark:
        return _MARK_BY_KIND[box.mark.kind].format(box.mark.variable)
    inputs = "+".join(
        text for alternative in box.inputs for text in _format_alternative(alternative)
    )
    output = _format_repetition(box.repetition) + "".join(map(_format_output_part, box.output))
    return f"{inputs}/{output}" if output else inputs


def format_call_target(path: str) -> str:
    """Return a relative path as a call names it: without `.grf`, and with colons for slashes."""
    return path.removesuffix(".grf").replace("/", ":")


def _escape_quotes(text: str) -> str:
    return re.sub(r'[\\"]', r"\\\g<0>", text)


def _format_alternative(alternative: Phrase | SubgraphCall) -> list[str]:
    """Return the Unitex alternatives that are together equivalent to one alternative of a box."""
    if isinstance(alternative, SubgraphCall):
        if any(character in alternative.target for character in UNWRITABLE_IN_CALL):
            raise InexpressibleError(f"a call cannot name '{alternative.target}'")
        return [":" * (1 + alternative.in_repository) + format_call_target(alternative.target)]

    # Some terms are a union of several Unitex terms, and each combination is an alternative.
    choices = list(islice(product(*map(_format_term, alternative.terms)), MAX_ALTERNATIVES + 1))
    if len(choices) > MAX_ALTERNATIVES:
        raise InexpressibleError(f"a sequence needs more than {MAX_ALTERNATIVES} alternatives")
    return [" ".join(choice) for choice in choices]


def _format_term(term: Term) -> list[str]:
    """Return the Unitex terms whose union matches what a term matches."""
    if isinstance(term, MetaSymbol):
        return [_KEYWORD_BY_TERM[term]]
    if isinstance(term, LiteralTerm):
        if term.complement or term.filter:
            raise InexpressibleError(f"the given word '{term.text}' has a complement or a filter")
        return [format_literal(term)]
    if isinstance(term, DictionaryLookup):
        return [_format_mask(term) + _format_filter(term.filter)]
    if term.category is TokenCategory.PUNCTUATION:
        return _format_punctuation(term)
    if term.category is TokenCategory.NUMBER and term.complement:
        return _format_character_class("^0-9", term)
    return [
        keyword + _format_filter(term.filter)
        for keyword in _format_token_class(replace(term, filter=None))
    ]


def _format_mask(term: DictionaryLookup) -> str:
    mask = term.mask
    if term.complement and (mask.negated or mask.entry_kind or mask.lemma is not None):
        raise InexpressibleError(f"Unitex cannot negate the mask '{mask.text}'")
    sign = "!" if term.complement or mask.text.startswith("!") else ""
    body = _escape_once(mask.text.removeprefix("!"), '/">')
    keyword = syntax.KEYWORDS.get(syntax.modernize_keyword(f"<{body}>"))
    # A code that is spelt like a keyword needs a full stop to stay a code.
    return f"<{sign}.{body}>" if keyword and keyword.term else f"<{sign}{body}>"


def _format_token_class(term: TokenClass) -> list[str]:
    """Return the meta-symbols whose union is a class of tokens that has no filter."""
    if term in _KEYWORD_BY_TERM:
        return [_KEYWORD_BY_TERM[term]]
    if term.category is TokenCategory.SYMBOL:
        return ["<WORD>" if term.complement else "<!WORD>"]
    if term.case is None:
        return []  # The complement of all tokens matches nothing.
    # What is left is a union of some words and of all the tokens that are not words.
    other_category = (
        TokenCategory.WORD if term.category is TokenCategory.TOKEN else TokenCategory.TOKEN
    )
    return [_KEYWORD_BY_TERM[replace(term, category=other_category)], "<!WORD>"]


def _format_punctuation(term: TokenClass) -> list[str]:
    """Return terms that list the punctuation, since Unitex has `<PNC>` only in preprocessing."""
    if term.filter and not term.complement:
        pattern = term.filter.compile(UNICODE.capitals)
        return [
            format_literal(LiteralTerm(character))
            for character in _punctuation_characters()
            if pattern.search(character)
        ]
    unescaped = set(_punctuation_characters()) - set('[]\\/"-')
    ranges = "".join(
        first if first == last else f"{first}-{last}" for first, last in character_ranges(unescaped)
    )
    members = f']{ranges}/"[-'  # The backslash comes with the escapes of `/` and `"`.
    return _format_character_class(f"^{members}" if term.complement else members, term)


@cache
def _punctuation_characters() -> str:
    """Return the punctuation of the Basic Multilingual Plane, the only plane that Unitex has."""
    characters = map(chr, range(0x10000))
    return "".join(
        character for character in characters if unicodedata.category(character).startswith("P")
    )


def _format_character_class(members: str, term: TokenClass) -> list[str]:
    """Return a `<TOKEN>` whose filter requires the first character to be in a character class."""
    if term.filter:
        raise InexpressibleError(f"the complement of <{term.category}> has a filter")
    return ["<TOKEN>" + _format_filter(MorphologicalFilter(f"^[{members}]", case_sensitive=True))]


def format_literal(literal: LiteralTerm) -> str:
    """Return a literal with the escapes and the quotes that it needs in a box."""
    if re.fullmatch(r'\{[^{}"/]+,[^{}"/]*\.[^{}"/]+\}', literal.text):
        return literal.text  # A tagged token.
    pieces = []
    for piece in re.findall(r'[\\"]|[^\\"]+', literal.text):
        if piece in '\\"':
            pieces.append("\\\\" if piece == "\\" else '\\\\\\"')
        elif literal.case_sensitive:
            pieces.append('\\"' + piece.replace("/", "\\/") + '\\"')
        else:
            pieces.append(re.sub(r"[+:/<>#{}]|^\$(?=.)", r"\\\g<0>", piece))
    return " ".join(pieces)


def _format_filter(filter_: MorphologicalFilter | None) -> str:
    if filter_ is None:
        return ""
    if ">" in re.sub(r"\\.", "", filter_.pattern):
        raise InexpressibleError(f"the filter '{filter_.pattern}' holds '>'")
    options = ("f" if filter_.case_sensitive else "") + ("b" if filter_.is_basic else "")
    pattern = _escape_once(filter_.pattern, '/"')
    return f"<<{pattern}>>_{options}_" if options else f"<<{pattern}>>"


def _escape_once(text: str, specials: str) -> str:
    """Put a backslash before each special character that is not escaped already."""
    return re.sub(rf"(\\.)|[{specials}]", lambda match: match[1] or "\\" + match[0], text)


def _format_repetition(repetition: Repetition | None) -> str:
    if repetition is None:
        return ""
    minimum, maximum = repetition
    return f"$[{minimum}]$" if minimum == maximum else f"$[{minimum},{maximum or ''}]$"


def _format_output_part(part: OutputPart) -> str:
    if isinstance(part, str):
        return _escape_quotes(LINE_END.sub(" ", part)).replace("$", "$$")
    if isinstance(part, VariableReference):
        return f"${part.name}.{_escape_quotes(part.field)}$" if part.field else f"${part.name}$"
    if isinstance(part, VariableTest):
        return f"${part.variable}.{_escape_quotes(part.condition)}$"
    return f"$:{part.variable}$" if isinstance(part, EntryCapture) else f"${{{part.value}}}$"


def describe_term(term: Term) -> str:
    """Return a short text that shows a term to a user, even if Unitex cannot express it."""
    if isinstance(term, LiteralTerm):
        return f"anything but {term.text}" if term.complement else term.text
    try:
        text = format_box(Box((Phrase((term,)),)))
    except InexpressibleError:
        text = ""
    if isinstance(term, MetaSymbol | DictionaryLookup):
        return text or f"<{term if isinstance(term, MetaSymbol) else term.mask.text}>"
    # A class that Unitex has no name for becomes a long filter, so its category is shown instead.
    return text if 0 < len(text) < 60 else f"<{'!' if term.complement else ''}{term.category}>"
