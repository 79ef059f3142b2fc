"""Reading the entities and the attribute defaults in a file's DOCTYPE, within a limit on size.

An internal entity has its replacement text in its declaration: `<!ENTITY eacute "&#233;">`. An
external entity names a file or a URL, and is never read. A few lines of nested entities can stand
for gigabytes, so every expansion is measured before it is made, and only the entities that the file
refers to are expanded. A default value, as in `<!ATTLIST word case CDATA "uppercase">`, is repeated
for every element of its name, and so counts towards the same limit.
"""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.markup.dialect import Dialect
from grammar_ls.markup.tokens import (
    COMMENT_OR_CDATA,
    DOCTYPE,
    NAME,
    XML_ATTRIBUTES,
    GreenToken,
    TokenKind,
)
from grammar_ls.markup.tree import GreenChild, GreenGroup, children_with_tags
from grammar_ls.markup.values import (
    ENTITY_REFERENCE,
    DeclaredEntities,
    EntityResolver,
    XmlValue,
    check_references,
    read_value,
    resolve_character_references,
    xml_entity,
)
from grammar_ls.text.pages import LINE_END
from grammar_ls.text.spans import Span

# The references in a file may stand for this many characters in all, or for this many times the
# file's own length if that is more.
MAX_EXPANSION = 1_000_000
MAX_AMPLIFICATION = 5

MAX_NESTING = 40

_PROLOGUE = re.compile(
    rf"(?:[\s\ufeff]++|<!--.*?-->|<\?.*?\?>)*+(?P<doctype>{DOCTYPE})", re.VERBOSE | re.DOTALL
)
# The other alternatives pass over the places where `<!` would not start a declaration.
_DECLARATION = re.compile(
    rf"""
      <!ENTITY \s+ (?P<name>{NAME.pattern}) \s+
      (?: (?P<external>SYSTEM|PUBLIC) | (?P<cdata>CDATA\s+)? (?P<literal>"[^"]*"|'[^']*') )
    | <!ATTLIST \s+ (?P<element>{NAME.pattern}) (?P<attributes>(?:[^<>"']|"[^"<]*"|'[^'<]*')*+) >
    | <!--.*?(?:-->|\Z) | <\?.*?(?:\?>|\Z) | (?<=\s)"[^"]*" | (?<=\s)'[^']*'
    """,
    re.VERBOSE | re.DOTALL,
)
_ATTRIBUTE_DEFINITION = re.compile(
    r"""
    (?<=\s) (?P<name>[^\s"'()]++) \s++ (?: (?:NOTATION\s++)? \([^()]*+\) | [A-Z]++ ) \s++
    (?: \#REQUIRED | \#IMPLIED | (?:\#FIXED\s++)? (?P<literal>"[^"]*+"|'[^']*+') )
    """,
    re.VERBOSE,
)
_START_TAG = re.compile(rf"<({NAME.pattern})")

_TOO_DEEP = f"entities are nested more than {MAX_NESTING} deep"
_TOO_LARGE = (
    f"the entities and default values of a file may stand for at most {MAX_EXPANSION:,} "
    f"characters, or {MAX_AMPLIFICATION} times its length"
)


def with_declared_entities(dialect: Dialect, source: str) -> Dialect:
    """Return the dialect in which to parse a file, which knows the entities that the file uses.

    The result is the same object for as long as edits change neither the DOCTYPE nor the set of
    entities in use, so that the parser can tell when its old tree is still right.
    """
    prologue = _PROLOGUE.match(source)
    subset = _read_subset(prologue["doctype"]) if prologue else None
    if prologue is None or subset is None or not (subset.replacements or subset.defaults):
        return dialect
    counts = Counter(ENTITY_REFERENCE.findall(source, prologue.end()))
    size = 0
    tag_counts = Counter(_START_TAG.findall(source) if subset.defaults else ())
    for element, defaults in subset.defaults.items():
        literals = " ".join(defaults.values())
        size += tag_counts[element] * len(literals)
        for name in ENTITY_REFERENCE.findall(literals):
            counts[name] += max(tag_counts[element], 1)
    used = frozenset(counts.keys() & subset.replacements.keys())
    size += sum(counts[name] * subset.measure(name).size for name in sorted(used))
    is_too_large = size > max(MAX_EXPANSION, MAX_AMPLIFICATION * len(source))
    return _extend_dialect(dialect, subset, used, is_too_large=is_too_large)


def expand_markup_entities(tree: GreenGroup) -> XmlValue:
    """Return a file's text with the entities that contain tags written out, each on one line."""
    pieces: list[str] = []
    offsets: list[int] = []
    start = 0
    pending: list[GreenChild] = [tree]
    while pending:
        item = pending.pop()
        if not isinstance(item, GreenToken):
            pending += reversed(children_with_tags(item))
            continue
        if item.kind is not TokenKind.REFERENCE:
            pieces.append(item.text if item.width else item.text.replace("\n", " "))
            offsets += range(start, start + item.width) or [start] * len(item.text)
        start += item.width
    return XmlValue("".join(pieces), Span(0, start), [*offsets, start])


class _Expansion(NamedTuple):
    """The measurements of an entity's full expansion, or the reason why it has none."""

    size: int = 0
    """The length of all the replacement texts that the expansion goes through."""
    depth: int = 0
    refusal: str = ""


class _InternalSubset:
    """The general entities and attribute defaults of one DOCTYPE. The first of a name counts."""

    def __init__(self, doctype: str) -> None:
        self.replacements: dict[str, str | None] = {}
        """The replacement text of each entity, or `None` if it is external."""
        self.defaults: dict[str, dict[str, str]] = {}
        """The default values as they are written, by the names of the element and the attribute."""
        self._defined_attributes: set[tuple[str, str]] = set()
        for declaration in _DECLARATION.finditer(doctype):
            if (name := declaration["name"]) and xml_entity(name) is None:
                self.replacements.setdefault(name, _replacement_text(declaration))
            elif declaration["element"]:
                self._add_defaults(declaration["element"], declaration["attributes"])
        self._expansions: dict[str, _Expansion] = {}

    def _add_defaults(self, element: str, definitions: str) -> None:
        for name, literal in _ATTRIBUTE_DEFINITION.findall(definitions):
            # No format has namespaces, so their declarations and attributes would mean nothing.
            has_namespace = name == "xmlns" or (":" in name and name not in XML_ATTRIBUTES)
            is_first = (element, name) not in self._defined_attributes
            self._defined_attributes.add((element, name))
            if literal and is_first and NAME.fullmatch(name) and not has_namespace:
                self.defaults.setdefault(element, {})[name] = literal[1:-1]

    def nested_names(self, name: str) -> list[str]:
        """Return the declared entities that an entity's text refers to, with any repeats."""
        text = COMMENT_OR_CDATA.sub(" ", self.replacements[name] or "")
        return [inner for inner in ENTITY_REFERENCE.findall(text) if inner in self.replacements]

    def measure(self, name: str, enclosing: tuple[str, ...] = ()) -> _Expansion:
        """Measure an entity's expansion without making it. `enclosing` are those being measured."""
        replacement = self.replacements[name]
        if replacement is None:
            return _Expansion(refusal=f"'{name}' is an external entity, and those are never read")
        if name in enclosing:
            return _Expansion(refusal=f"the entity '{name}' contains itself")
        if len(enclosing) == MAX_NESTING:
            return _Expansion(refusal=_TOO_DEEP)
        if name not in self._expansions:
            nested = [self.measure(inner, (*enclosing, name)) for inner in self.nested_names(name)]
            depth = 1 + max((inner.depth for inner in nested), default=0)
            refusals = (inner.refusal for inner in nested if inner.refusal)
            if refusal := next(refusals, _TOO_DEEP if depth > MAX_NESTING else ""):
                self._expansions[name] = _Expansion(refusal=refusal)
            else:
                size = len(replacement) + sum(inner.size for inner in nested)
                self._expansions[name] = _Expansion(size, depth)
        return self._expansions[name]


_read_subset = lru_cache(maxsize=64)(_InternalSubset)


def _replacement_text(declaration: re.Match[str]) -> str | None:
    """Return an entity's replacement text, in which only character references are resolved."""
    if declaration["external"]:
        return None
    text = resolve_character_references(LINE_END.sub("\n", declaration["literal"][1:-1]))
    # SGML's keyword CDATA says that the text has no markup.
    return text.replace("&", "&amp;").replace("<", "&lt;") if declaration["cdata"] else text


@lru_cache(maxsize=64)
def _extend_dialect(
    dialect: Dialect, subset: _InternalSubset, used: frozenset[str], *, is_too_large: bool
) -> Dialect:
    entities = DeclaredEntities(dialect.entities)
    for name in sorted(used):
        if refusal := subset.measure(name).refusal or (_TOO_LARGE if is_too_large else ""):
            entities.refusals[name] = refusal
        else:
            _expand(name, subset, entities)
    for element, literals in subset.defaults.items():
        text = " ".join(literals.values())
        diagnostic = check_references(text, Span(0, len(text)), entities, is_attribute=True)
        if is_too_large or diagnostic:
            entities.default_refusals[element] = diagnostic.message if diagnostic else _TOO_LARGE
        else:
            entities.defaults[element] = {
                name: read_value(literal, 0, entities, is_attribute=True).text
                for name, literal in literals.items()
            }
    return replace(dialect, entities=entities)


def _expand(name: str, subset: _InternalSubset, entities: DeclaredEntities) -> None:
    """Add an entity to `entities`, after those that it contains."""
    if entities.declares(name):
        return
    replacement, nested = subset.replacements[name] or "", subset.nested_names(name)
    for inner in nested:
        _expand(inner, subset, entities)
    masked = COMMENT_OR_CDATA.sub(" ", replacement)
    if diagnostic := check_references(masked, Span(0, len(masked)), entities):
        entities.refusals[name] = f"in its text, {diagnostic.message}"
        return
    entities.texts[name] = _character_data(replacement, entities)
    if "<" in masked or any(inner in entities.markup for inner in nested):
        entities.markup[name] = replacement


def _character_data(replacement: str, entities: EntityResolver) -> str:
    """Return a replacement text with its references resolved, and without comments or `CDATA`."""
    # Splitting puts the content of each CDATA section, or `None` for a comment, at an odd index.
    return "".join(
        (part or "") if index % 2 else read_value(part, 0, entities).text
        for index, part in enumerate(COMMENT_OR_CDATA.split(replacement))
    )
