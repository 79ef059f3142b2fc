"""Validation of a document against its XML Schema.

lxml, which wraps libxml2, finds the errors in a `ValidationCopy`: a well-formed copy of the
document without the parts that are already known to be valid. lxml reports the errors without
columns and in the jargon of XSD, so each is traced back to its exact span in the syntax tree and
given a plain message.
"""

import re
from collections.abc import Iterator
from itertools import islice

from lxml import etree

from grammar_ls.cancellation import checkpoint
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.schema import (
    XML_SPACE,
    ElementDeclaration,
    Schema,
    expanded_name,
    prefixed_name,
)
from grammar_ls.markup.tokens import UNBALANCED, XML_ATTRIBUTES, TagAttribute
from grammar_ls.markup.validation_copy import ValidationCopy
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.messages import closest_name, join_with_or
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Edit, Span

# After an unexpected child, libxml2 skips the rest of the parent. Each unknown child is therefore
# renamed or removed in lxml's tree, and validation is repeated up to this many times.
MAX_ROUNDS = 25
MAX_ERRORS = 500
_MAX_LISTED_TAGS = 8

# The codes of the errors that can hide later errors in the same parent.
_MASKING_CODES = ("misplaced-element", "unknown-element")

# Patterns for the parts of libxml2's messages that name an attribute and the expected elements.
_ATTRIBUTE = re.compile(r"attribute '([^']+)'")
_EXPECTED = re.compile(r"Expected is (?:one of )?\( (.*?) \)")


def schema_errors(root: XmlNode, source: Text, schema: Schema) -> list[Diagnostic]:
    """Return the schema errors of a document, sorted by position.

    The groups (runs of siblings in the syntax tree) that are found to be valid are marked, and are
    not validated again after an edit elsewhere.
    """
    diagnostics: dict[Diagnostic, None] = {}
    next_offset: int | None = 0
    while next_offset is not None and len(diagnostics) < MAX_ERRORS:
        copy = ValidationCopy(root, source, next_offset)
        diagnostics.update(dict.fromkeys(_validate_copy(copy, root, schema)))
        next_offset = copy.next_offset
    return sorted(diagnostics, key=lambda diagnostic: diagnostic.span)


def _validate_copy(copy: ValidationCopy, root: XmlNode, schema: Schema) -> list[Diagnostic]:
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        huge_tree=True,
        collect_ids=False,
    )
    data = copy.take_text().encode()
    try:
        lxml_root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as failure:
        # The copy is well-formed except perhaps for namespaces, which our lexer does not check.
        return [error("xml-syntax", root.name_span, str(failure.msg).rpartition(", line")[0])]
    if b"xml:" in data:
        _remove_xml_attributes(lxml_root)
    return _Validation(root, copy, lxml_root, schema).run()


def _remove_xml_attributes(root: etree._Element) -> None:
    """Remove each `xml:lang` and each valid `xml:space`, since any element may have them."""
    invalid = root.xpath("//@xml:space[. != 'default' and . != 'preserve']")
    owners = [(value.getparent(), str(value)) for value in invalid]
    etree.strip_attributes(root, *map(expanded_name, XML_ATTRIBUTES))
    for element, value in owners:
        element.set(expanded_name("xml:space"), value)


class _Validation:
    """The validation of one copy, which translates lxml's errors into diagnostics."""

    def __init__(
        self, root: XmlNode, copy: ValidationCopy, lxml_root: etree._Element, schema: Schema
    ) -> None:
        self._schema = schema
        self._copy = copy
        self._lxml_root = lxml_root
        self._nodes = {lxml_root: root}
        self._repairs: list[tuple[etree._Element, str | None]] = []
        """The unknown elements to repair before the next round: a new name, or `None` to remove."""
        self._parents_of_removed: set[etree._Element] = set()
        """The elements from which a repair has removed a child."""
        self._content_checked: set[etree._Element] = set()
        """The elements whose content errors have been reported."""

    def run(self) -> list[Diagnostic]:
        validator = self._schema.validator()
        diagnostics: dict[Diagnostic, None] = {}
        for _ in range(MAX_ROUNDS):
            checkpoint()
            validator.validate(self._lxml_root)
            entries = list(validator.error_log)
            for entry in entries[:MAX_ERRORS]:
                diagnostics.update(dict.fromkeys(self._translate(entry)))
            if not self._apply_repairs():
                break
        may_hide_errors = any(diagnostic.code in _MASKING_CODES for diagnostic in diagnostics)
        if len(entries) <= MAX_ERRORS and not may_hide_errors:
            self._copy.mark_valid([diagnostic.span for diagnostic in diagnostics])
        return list(diagnostics)

    def _apply_repairs(self) -> bool:
        """Apply the pending repairs to lxml's tree, and return whether there were any."""
        repairs, self._repairs = self._repairs, []
        for element, name in repairs:
            parent = element.getparent()
            if name is not None:
                element.tag = name
            elif parent is not None:
                parent.remove(element)
                self._parents_of_removed.add(parent)
        return bool(repairs)

    def _node_for(self, element: etree._Element) -> XmlNode:
        """Return the node of our tree that corresponds to an element of lxml's.

        The trees are matched by structure, because lxml has no columns and its line numbers are
        wrong in long files.
        """
        parent = element.getparent()
        if element not in self._nodes and parent is not None:
            children = self._copy.children_of(self._node_for(parent))
            self._nodes.update(zip(parent, children, strict=True))
        return self._nodes[element]

    def _declaration(self, element: etree._Element | None) -> ElementDeclaration | None:
        ancestors = [] if element is None else [element, *element.iterancestors()]
        return self._schema.declaration(str(ancestor.tag) for ancestor in reversed(ancestors))

    def _translate(self, entry: etree._LogEntry) -> Iterator[Diagnostic]:
        """Yield the diagnostics for one entry of lxml's error log."""
        element = self._element_at(entry.path or "")
        node = self._node_for(element)
        declaration = self._declaration(element)
        attribute = _ATTRIBUTE.search(entry.message)

        if "is not expected" in entry.message:
            yield self._unexpected_element_error(element, entry.message)
        elif declaration is None:
            roots = _format_tags(list(self._schema.roots))
            message = f"the root element must be {roots}, in no namespace"
            yield error("unknown-element", node.name_span, message)
        elif node.element.start_tag.error:
            pass  # The tag's syntax error describes the problem better.
        elif attribute and prefixed_name(attribute[1]) in node.element.start_tag.default_attributes:
            yield from _default_errors(node, declaration, prefixed_name(attribute[1]))
        elif attribute:
            yield _attribute_error(node, declaration, attribute[1], entry.message)
        elif "Missing child" not in entry.message:
            if element not in self._content_checked:  # One pass finds all errors in its content.
                self._content_checked.add(element)
                yield from _content_errors(node, declaration)
        elif element not in self._parents_of_removed and not node.element.flags & UNBALANCED:
            message = f"<{node.name}> is missing {_format_expected(entry.message)}"
            yield error("missing-element", node.name_span, message)

    def _element_at(self, path: str) -> etree._Element:
        """Return the element at the path that libxml2 gives for an error.

        The path looks like XPath, but libxml2's own XPath rejects some of the names that can be in
        it. A step is a name as it is written, or `*` for an element in a default namespace.
        """
        element = self._lxml_root
        for step in path.split("/")[2:]:
            name, _, index = step.removesuffix("]").partition("[")
            same_name = islice(_children_named(element, name), int(index or 1) - 1, None)
            if (child := next(same_name, None)) is None:
                break
            element = child
        return element

    def _unexpected_element_error(self, element: etree._Element, message: str) -> Diagnostic:
        """Return the error for a misplaced or unknown element. Queue a repair if it is unknown."""
        node = self._node_for(element)
        parent = self._declaration(element.getparent())
        if parent is None or element.tag in parent.children:
            expected = _format_expected(message)
            reason = f"{expected} must come here" if expected else "nothing more may come here"
            text = f"<{node.name}> is out of place: {reason}"
            return error("misplaced-element", node.name_span, text)

        namespace = etree.QName(element).namespace
        suggestion = None if namespace else closest_name(node.name, parent.children)
        self._repairs.append((element, suggestion))
        text = f"<{parent.name}> cannot contain <{node.name}>"
        if namespace:
            text += f", which is in the namespace {namespace}"
        if suggestion is None:
            text += f"; it may contain {_format_tags(list(parent.children))}"
        diagnostic = error("unknown-element", node.name_span, text)
        if not suggestion:
            return diagnostic
        return diagnostic.with_correction(suggestion, *filter(None, [node.end_name_span]))


def _children_named(element: etree._Element, name: str) -> Iterator[etree._Element]:
    """Return the children that have a name, which may have a prefix."""
    prefix, _, local_name = name.rpartition(":")
    if not prefix:
        return element.iterchildren(name) if name else iter(())
    return (child for child in element.iterchildren(f"{{*}}{local_name}") if child.prefix == prefix)


def _attribute_error(
    node: XmlNode, declaration: ElementDeclaration, name: str, message: str
) -> Diagnostic:
    """Return the error for an attribute that is missing, unknown or has an invalid value."""
    tag = node.element.start_tag
    # libxml2 gives a namespace in place of the prefix, as in `{namespace}local`.
    namespace, _, local_name = name.rpartition("}")
    candidates = (
        attribute
        for attribute in tag.attributes
        if attribute.name.split(":")[-1] == local_name
        and (":" in attribute.name) == bool(namespace)
    )
    written = next(candidates, None)
    declared = declaration.attributes.get(prefixed_name(name))

    if written is None:
        end = node.start + (tag.attributes[-1].end if tag.attributes else tag.name_span.end)
        text = f"<{node.name}> is missing the attribute '{name}'"
        diagnostic = error("missing-attribute", node.name_span, text)
        return diagnostic.with_fix(f"Add '{name}'", Edit(Span(end, end), f' {name}=""'))

    if written.name == "xml:space":
        declared = XML_SPACE
    elif declared is None or "is not allowed" in message:
        return _unknown_attribute_error(node, declaration, written)

    value = node.attribute(written.name)
    assert value is not None
    diagnostic = error(
        "invalid-value",
        value.span,
        f"'{written.name}' must be {declared.value_description}, not '{value.text}'",
    )
    return diagnostic.with_suggestion(value.text, declared.choices)


def _default_errors(
    node: XmlNode, declaration: ElementDeclaration, name: str
) -> Iterator[Diagnostic]:
    """Yield the error for an invalid default value, unless the format has no such attribute."""
    if declared := XML_SPACE if name == "xml:space" else declaration.attributes.get(name):
        message = (
            f"'{name}' must be {declared.value_description}, "
            f"and its default value in the DOCTYPE is '{node.get(name)}'"
        )
        yield error("invalid-value", node.name_span, message)


def _unknown_attribute_error(
    node: XmlNode, declaration: ElementDeclaration, written: TagAttribute
) -> Diagnostic:
    span = written.name_span.shifted(node.start)
    diagnostic = error(
        "unknown-attribute", span, f"<{node.name}> has no attribute '{written.name}'"
    )
    removal = Edit(Span(span.start - 1, node.start + written.end), "")
    suggested = diagnostic.with_suggestion(written.name, declaration.attributes)
    return suggested.with_fix(f"Remove '{written.name}'", removal)


def _content_errors(node: XmlNode, declaration: ElementDeclaration) -> Iterator[Diagnostic]:
    """Yield the errors for text or children that an element may not have, or an invalid text."""
    allows_elements = declaration.allows_any_element or bool(declaration.children)
    if not declaration.allows_text:
        rule = "may contain only elements" if allows_elements else "must be empty"
        message = f"<{node.name}> cannot contain text; it {rule}"
        spans = [word.span for text in node.texts(blank=False) for word in islice(text.words(), 1)]
        if not spans and not allows_elements and node.text().text:
            spans = [node.text().span]
        yield from (error("unexpected-text", span, message) for span in spans)
    if not allows_elements:
        rule = "may contain only text" if declaration.allows_text else "must be empty"
        for child in node.children():
            message = f"<{node.name}> cannot contain <{child.name}>; it {rule}"
            yield error("unknown-element", child.name_span, message)
    if declaration.allows_text and not any(node.children()):
        value = node.text().trimmed()
        message = f"<{node.name}> cannot contain '{value.text}'"
        if declaration.value_description:
            message = (
                f"<{node.name}> must contain {declaration.value_description}, not '{value.text}'"
            )
        diagnostic = error("invalid-value", value.span if value.text else node.name_span, message)
        if value.text:
            diagnostic = diagnostic.with_suggestion(value.text, declaration.choices)
        yield diagnostic


def _format_expected(message: str) -> str:
    """Return the elements that lxml's message says were expected, formatted for our message."""
    match = _EXPECTED.search(message)
    return _format_tags(match[1].split(", ")) if match else ""


def _format_tags(names: list[str]) -> str:
    tags = [f"<{name}>" for name in names]
    return join_with_or(
        tags if len(tags) <= _MAX_LISTED_TAGS else [*tags[: _MAX_LISTED_TAGS - 1], "others"]
    )
