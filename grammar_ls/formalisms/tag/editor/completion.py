"""Completes names in the attribute values and element text of a TAG's XML files.

There are two formats: the `<tag>` markup (Issac 1998), and the files of the metagrammar compiler
XMG. The names are those of trees, tree families, lemmas, categories, features, values, nodes and
links (coreference variables), and of the types, attributes, relations and senses of frames. The
candidates come from the document's index of names.
"""

import re
from collections.abc import Sequence
from itertools import islice

from grammar_ls.core.document import Files
from grammar_ls.core.features import CompletionItem, CompletionList
from grammar_ls.core.references import complete_reference
from grammar_ls.core.symbols import SymbolKind
from grammar_ls.formalisms.tag.formats.parsed_document import ParsedTagDocument
from grammar_ls.formalisms.tag.formats.reader import find_enclosing
from grammar_ls.formalisms.tag.formats.tag_markup.reader import read_node_type
from grammar_ls.formalisms.tag.formats.xmg.reader import SIDE_FEATURES, extract_family_name
from grammar_ls.formalisms.tag.model.symbols import (
    ATTRIBUTE,
    CATEGORY,
    FAMILY,
    FEATURE,
    FRAME_TYPE,
    LEMMA,
    LINK,
    NODE,
    RELATION,
    SENSE,
    TREE,
    VALUE,
)
from grammar_ls.formalisms.tag.model.trees import NodeType
from grammar_ls.markup.bindings import ELEMENT_TEXT
from grammar_ls.markup.completion import ValueContext
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.values import read_value
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Span

_NAME_CHARACTERS = re.compile(r"[^\s|\[\]]*")

_SEMANTIC_VALUES = ("frame", "attr", "arg", "label", "predicate", "if", "then")
"""The elements of the `<tag>` markup that stand for a value in the semantics."""

# For each format, the kinds of names that a value holds, by its element and its attribute.
_TAG_MARKUP_KINDS = {
    ("n", "select"): (FAMILY, TREE),
    ("word", "trees"): (FAMILY, TREE),
    ("word", "cat"): (CATEGORY,),
    ("val", ELEMENT_TEXT): (CATEGORY,),
    ("val", "link"): (LINK,),
    ("f", "name"): (FEATURE,),
    ("f", ELEMENT_TEXT): (VALUE,),
    ("l", "id"): (LINK,),
    ("fs", "node"): (NODE,),
    ("coanchor", "node"): (NODE,),
    ("word", "sense"): (SENSE,),
    ("type", "is"): (FRAME_TYPE,),
    ("disjoint", "types"): (FRAME_TYPE,),
    ("attr", "name"): (ATTRIBUTE,),
    ("attr", ELEMENT_TEXT): (VALUE,),
    ("relation", "name"): (RELATION,),
    **{(element, "types"): (FRAME_TYPE,) for element in _SEMANTIC_VALUES},
    **{(element, "link"): (LINK,) for element in _SEMANTIC_VALUES},
}
_XMG_KINDS = {
    ("family", ELEMENT_TEXT): FAMILY,
    ("anchor", "tree_id"): FAMILY,
    ("lemmaref", "name"): LEMMA,
    ("f", "name"): FEATURE,
    ("sym", "value"): VALUE,
    ("sym", "varname"): LINK,
    ("fs", "coref"): LINK,
    ("vAlt", "coref"): LINK,
    ("lemma", "cat"): CATEGORY,
    ("lemmaref", "cat"): CATEGORY,
    ("coanchor", "cat"): CATEGORY,
    ("equation", "node_id"): NODE,
    ("coanchor", "node_id"): NODE,
    ("type", "val"): FRAME_TYPE,
    ("semclass", "name"): SENSE,
    ("relation", "name"): RELATION,
}


def complete_tag_markup(
    document: ParsedTagDocument, context: ValueContext, offset: int, files: Files
) -> CompletionList | None:
    """Return the completions in a value of the `<tag>` markup."""
    span = _name_span(document.text, context, offset)
    typed = document.text[span]
    if document.dialect.is_sgml and typed.startswith("&"):
        # A category may be written as an entity, such as `&NP;`. Only its name is replaced.
        span = Span(span.start + 1, span.end - 1 if typed.endswith(";") else span.end)

    element_and_key, parent = (context.node.name, context.key), context.node.parent
    is_word = (
        element_and_key == ("val", ELEMENT_TEXT)
        and parent is not None
        and read_node_type(parent) is NodeType.LEX
    )
    kinds = () if is_word else _TAG_MARKUP_KINDS.get(element_and_key, ())
    return _complete_names(document, context.node, kinds, span, offset, files)


def complete_xmg(
    document: ParsedTagDocument, context: ValueContext, offset: int, files: Files
) -> CompletionList | None:
    """Return the completions in a value of one of XMG's files."""
    if context.key == "tree_id":
        tree_id = read_value(document.text[context.span], context.span.start)
        family_span = extract_family_name(tree_id).span
        span = family_span if family_span.contains(offset) else Span(offset, offset)
    else:
        span = _name_span(document.text, context, offset)
    return _complete_names(document, context.node, _xmg_kinds(context), span, offset, files)


def _xmg_kinds(context: ValueContext) -> Sequence[SymbolKind]:
    """Return the kinds of names that can be typed in a value of one of XMG's files."""
    kind = _XMG_KINDS.get((context.node.name, context.key))
    if kind is FEATURE and find_enclosing(context.node, "frame"):
        return [ATTRIBUTE]
    if kind is VALUE and (feature := find_enclosing(context.node, "f")):
        if feature.get("name") == "cat":
            return [CATEGORY]
        if feature.get("name") in SIDE_FEATURES:
            return []
    return [kind] if kind else []


def _name_span(text: Text, context: ValueContext, offset: int) -> Span:
    """Return the span of the name at the cursor, in a value that may hold several names."""
    before = _NAME_CHARACTERS.match(text[Span(context.span.start, offset)][::-1])
    after = _NAME_CHARACTERS.match(text[Span(offset, context.span.end)])
    return Span(offset - (before.end() if before else 0), offset + (after.end() if after else 0))


def _complete_names(
    document: ParsedTagDocument,
    element: XmlNode,
    kinds: Sequence[SymbolKind],
    span: Span,
    offset: int,
    files: Files,
) -> CompletionList | None:
    """Return the known names of some kinds, as replacements for a span.

    For a feature's value, only the values that the same feature has elsewhere are offered, unless
    there are none.
    """
    typed_name = _name_being_typed(document, offset)
    items: list[CompletionItem] = []
    is_incomplete = False
    for kind in kinds:
        values = _values_of_enclosing_feature(document, element, files) if kind is VALUE else set()
        if values - {document.text[span]}:
            values -= {typed_name}
            items += (
                CompletionItem(value, kind.semantic_type, kind.noun) for value in sorted(values)
            )
        else:
            completions = complete_reference(document, kind, span, offset, files)
            items += (item for item in completions.items if item.label != typed_name)
            is_incomplete |= completions.is_incomplete
    return CompletionList(span, items, is_incomplete) if items else None


def _name_being_typed(document: ParsedTagDocument, offset: int) -> str | None:
    """Return the name at the cursor if that is its only occurrence, so it is not offered back."""
    occurrence = document.occurrence_at(offset)
    if occurrence is None or not occurrence.defines:
        return None
    is_only_use = len(list(islice(document.local_references(occurrence), 2))) == 1
    return occurrence.name if is_only_use else None


def _values_of_enclosing_feature(
    document: ParsedTagDocument, element: XmlNode, files: Files
) -> set[str]:
    """Return every value that the grammar gives to the enclosing feature or attribute."""
    feature = find_enclosing(element, "f", "attr")
    name = feature.get("name") if feature else ""
    return {
        value
        for linked in document.linked_documents(VALUE, files)
        for _, block in linked.index_blocks(linked.text.span)
        for value in block.names_in_role(VALUE, name)
    }
