"""Completion in the attribute values and element text of a regular grammar's XML source.

It offers characters by their Unicode names, the features of a `TOKEN` and their values, the
parameter numbers of an `ARG`, the grammar's symbols, and the built-in macros in a macro call
(`PRE-DEF`).
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from io import StringIO
from itertools import chain

from grammar_ls.core.document import Files
from grammar_ls.core.features import CompletionItem, CompletionList
from grammar_ls.core.symbols import SemanticType
from grammar_ls.formalisms.regular.checks.tokens import declared_features
from grammar_ls.formalisms.regular.formats.source.parsed_document import ParsedRegularDocument
from grammar_ls.formalisms.regular.formats.source.reader import read_definition
from grammar_ls.formalisms.regular.formats.source.scope import Scope
from grammar_ls.formalisms.regular.model.characters import BUILT_IN_MACROS
from grammar_ls.formalisms.regular.model.symbols import MACRO
from grammar_ls.markup.bindings import ELEMENT_TEXT
from grammar_ls.markup.completion import ValueContext
from grammar_ls.markup.nodes import token_at
from grammar_ls.markup.tokens import TokenKind
from grammar_ls.markup.values import escape
from grammar_ls.text.spans import Span

MIN_NAME_LENGTH = 3
"""How much of a character's name must be typed before characters are offered."""
MAX_CHARACTER_ITEMS = 100
MAX_ARGUMENT_NUMBERS = 100

_CHARACTER_ELEMENTS = ("STRING", "FIRST", "LAST", "SEPARATOR")
_PARTIAL_NAME = re.compile(r"[A-Za-z][A-Za-z0-9 -]{0,90}\Z")
# Control characters have no names in `unicodedata`, but it can look these aliases up.
_CONTROL_ALIASES = ("CHARACTER TABULATION", "LINE FEED", "CARRIAGE RETURN")
_END_OF_NAMED_CHARACTERS = 0xE01F0
"""One more than the highest code point that has a Unicode name."""


def complete_value(
    source: ParsedRegularDocument,
    context: ValueContext,
    offset: int,
    files: Files,
    complete_name: Callable[[ValueContext, int, Files], CompletionList | None],
) -> CompletionList | None:
    """Return the completions in an attribute value or in an element's text.

    `complete_name` is the generic completion of XML documents, which offers the names that the
    grammar defines. It is used wherever this module has nothing more specific.
    """
    node, key, span = context
    if key == ELEMENT_TEXT and node.name in _CHARACTER_ELEMENTS:
        leaf = token_at(source.tree, span.start)
        if leaf and leaf.token.kind is TokenKind.CDATA:
            return None  # Many characters are inserted as references, which CDATA does not have.
        return _complete_character(source.text[Span(span.start, offset)], offset)
    if key == ELEMENT_TEXT and node.name == "SYMBOL":
        return _complete_symbol(context, Scope(source, files))
    if node.name == "FEATURE":
        return _complete_feature(context, Scope(source, files))
    if node.name == "ARG" and key == "id":
        return _complete_argument_number(context)
    names = complete_name(context, offset, files)
    return _with_built_in_macros(names) if names is not None and node.name == "PRE-DEF" else names


@cache
def character_names() -> str:
    """Return the names of all Unicode characters, each between two line breaks.

    One string takes a tenth of the memory of a list, and is faster to search.
    """
    lines = StringIO()
    names = (unicodedata.name(chr(code), "") for code in range(_END_OF_NAMED_CHARACTERS))
    lines.writelines(f"\n{name}" for name in chain(_CONTROL_ALIASES, filter(None, names)))
    return lines.getvalue() + "\n"


def _complete_character(text_before: str, offset: int) -> CompletionList | None:
    """Offer the characters whose names contain the words just before the cursor.

    Leading words are dropped until some name matches, since they may be ordinary text.
    """
    match = _PARTIAL_NAME.search(text_before)
    typed = match.group() if match else ""
    while len(typed) >= MIN_NAME_LENGTH:
        if names := _find_character_names(typed.upper().split()):
            items = list(map(_character_item, names[:MAX_CHARACTER_ITEMS]))
            return CompletionList(Span(offset - len(typed), offset), items, is_incomplete=True)
        typed = typed.partition(" ")[2].lstrip()
    return None


def _find_character_names(prefixes: list[str]) -> list[str]:
    """Return the names in which each prefix begins a word, with the closest matches first."""
    all_names = character_names()
    hits = re.finditer(re.escape(max(prefixes, key=len)) + ".*", all_names)
    candidates = (all_names[all_names.rindex("\n", 0, hit.start()) + 1 : hit.end()] for hit in hits)
    names = [name for name in candidates if all(f" {prefix}" in f" {name}" for prefix in prefixes)]
    phrase = " ".join(prefixes)
    return sorted(names, key=lambda name: (not name.startswith(phrase), len(name)))


def _character_item(name: str) -> CompletionItem:
    character = unicodedata.lookup(name)
    # Insert a numeric character reference for anything unprintable, for white space, which would
    # be trimmed, and for `$`, `}` and `\`, which are special in the protocol's snippet syntax.
    is_safe = character.isprintable() and not character.isspace() and character not in "$}\\"
    snippet = escape(character) if is_safe else f"&#x{ord(character):X};"
    detail = f"{character if character.isprintable() else ''} U+{ord(character):04X}".lstrip()
    return CompletionItem(name, SemanticType.STRING, detail, snippet=snippet)


def _complete_symbol(context: ValueContext, scope: Scope) -> CompletionList:
    """Offer the symbols that the grammar, or one that it includes, has elsewhere."""
    definitions = (pair[1] for source in scope.sources for pair in source.definitions_with_offsets)
    expressions = chain.from_iterable(definition.body.walk() for definition in definitions)
    names = Counter(inner.text() for inner in expressions if inner.operator == "SYMBOL")
    names[context.node.text().text.strip()] -= 1
    items = [CompletionItem(name, SemanticType.STRING) for name in sorted(+names) if name]
    return CompletionList(context.span, items)


def _complete_feature(context: ValueContext, scope: Scope) -> CompletionList | None:
    """Offer the feature names, or one feature's values, that the token's type declares."""
    feature, key, span = context
    token = feature.parent
    if token is None or token.name != "TOKEN":
        return None
    declared = declared_features(token.get("type"), scope)
    if declared is None:
        return None
    if key == "name":
        items = [CompletionItem(name, SemanticType.ATTRIBUTE) for name in declared]
    else:
        values = declared.get(feature.get("name"), ())
        items = [CompletionItem(value, SemanticType.VALUE) for value in values]
    return CompletionList(span, items)


def _complete_argument_number(context: ValueContext) -> CompletionList:
    function = context.node.path_from_root()[1].read_cached(read_definition)
    numbers = range(1, min(function.parameter_count, MAX_ARGUMENT_NUMBERS) + 1)
    items = [CompletionItem(str(number), SemanticType.NUMBER) for number in numbers]
    return CompletionList(context.span, items)


def _with_built_in_macros(macros: CompletionList) -> CompletionList:
    """Add the built-in macros that the grammar does not override."""
    defined = {item.label for item in macros.items}
    built_in = (
        CompletionItem(name, MACRO.semantic_type, "built in", macro.description)
        for name, macro in BUILT_IN_MACROS.items()
        if name not in defined
    )
    return replace(macros, items=[*macros.items, *built_in])
