r"""Static analysis of a syntactic rule: which nodes it matches, and which node it builds.

A rule is a Perl substitution over the XML of nodes, which are the constituents of a parse. Its
pattern is called its left side, and its replacement its right side. In both, categories and
attributes are mixed with regex syntax. To find them, the rule is first masked: literal characters
stay, and all other syntax is replaced by placeholder characters, without changing any offset. XML
tags and attributes can then be found in the masked text much as in plain XML. For example, in

    s{<ADJ (case="\d")>(\r*)</ADJ> <NOUN \1>(\r*)</NOUN>}{<NP $1>$2 $3</NP>}

the analysis finds the nodes `ADJ` and `NOUN` on the left and `NP` on the right, each with `case`.

The result is an approximation, which serves the checks, the editor and the debugger. The parser
does not use it, but runs the regular expression itself.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.rules.model.tags import NAME_PATTERN
from grammar_ls.formalisms.rules.perl.operators import MatchTimeoutError, PerlOperator
from grammar_ls.formalisms.rules.perl.patterns import RegexToken, RegexTokenKind
from grammar_ls.formalisms.rules.perl.replacements import WHOLE_MATCH
from grammar_ls.text.spans import Span

# The placeholders in masked text. They are control characters, so no literal is mistaken for one.
_PADDING = "\1"
"""Syntax that matches no text, such as a group's bracket, or the rest of a longer token."""
_VALUE_CHAR = "\2"
r"""A character class that stays within an attribute's value, such as `\w`."""
_WILDCARD = "\3"
"""A character class that can run past the end of a value, such as `.` or `[^>]`."""
_REFERENCE = "\4"
r"""A reference to a group, such as `\1` or `$1`."""
_ALTERNATION = "\5"
"""The operator `|`."""
_UNCERTAIN = "\6"
"""Anything else that makes the order of the text uncertain: a lookahead, or an optional part."""

MAX_CACHED_OPERATORS = 1024

_XML_TAG = re.compile(r"<(/?)([^<>]*)>?")
_CATEGORY_NAMES = re.compile(
    rf"[\s{_PADDING}]*"
    rf"({NAME_PATTERN}+(?:{_PADDING}*{_ALTERNATION}{_PADDING}*{NAME_PATTERN}+)*+)"
    rf"(?={_PADDING}*(?:$|[\s/{_WILDCARD}]))"
)
"""The start of a tag whose category is a literal name, or an alternation of such names."""
_UNKNOWN_CATEGORY = re.compile(rf"[^\s{_WILDCARD}]*")
_ATTRIBUTE_OR_OTHER = re.compile(
    rf"""({NAME_PATTERN}){_PADDING}*=[\s{_PADDING}]*("[^"]*"?|'[^']*'?)?|[^\s{_PADDING}/]"""
)
"""Within a tag, an attribute with its name and quoted value as groups, or any other character."""
_ONE_NODE = re.compile(
    rf"""[\s{_PADDING}]*(?:
          {_REFERENCE}
        | <(?P<name>(?:[^\W\d]|{_REFERENCE})[\w.:{_PADDING}{_REFERENCE}-]*)
          (?:\s*(?:{NAME_PATTERN}\s*=\s*(?:"[^"<>]*"|'[^'<>]*'|{_REFERENCE})
                  |{_REFERENCE}|{_PADDING}))*+\s*
          (?:/>|>[^<>]*</(?P=name)\s*>)
        )[\s{_PADDING}]*""",
    re.VERBOSE,
)
"""A right side that is one element, or a lone reference that may have captured one."""

# These two apply to the rule's source, and not to its masked text.
_WILDCARD_CLASS = re.compile(r"""\.|\\[rSWDN]|\[\^(?:[^"\\]|\\[^W])*\]""")
"""A character class that can match the quotation mark at the end of a value."""
_MAY_CROSS_NODES = re.compile(r"[.|]|\\[^rwds]|\[(?!\^[<>]\])")
"""Regex syntax that might let a match run past the end of one node and into the next."""


class CategoryName(NamedTuple):
    """The name of a category, in a start tag or an end tag of a rule."""

    text: str
    span: Span


class AttributePattern(NamedTuple):
    """An attribute in a start tag of a rule."""

    name: str
    span: Span
    r"""The span of its name, or of the `\1` or `$1` that stands for the whole attribute."""
    value_span: Span | None
    """The span between its quotes; `None` if a reference stands for the whole attribute."""


class NodePattern(NamedTuple):
    """A start tag in a rule: a node that the left side matches, or that the right side builds."""

    span: Span
    categories: Sequence[CategoryName]
    """The categories that the node may have; empty if they are not literal names."""
    attributes: Sequence[AttributePattern]
    is_category_prefix: bool
    """Whether a longer name that starts with one of `categories` matches too, as in `<N[^>]*>`."""
    is_exhaustive: bool
    """Whether the node must have no attributes other than these."""
    is_ordered: bool
    """Whether the node must have all of these attributes, in this order."""
    is_optional: bool
    """Whether the start tag is in a group whose quantifier allows zero repetitions."""

    @property
    def attribute_names(self) -> tuple[str, ...]:
        return tuple(attribute.name for attribute in self.attributes)

    def allows_category(self, category: str) -> bool:
        """Return whether a node of this category could match."""
        names = tuple(name.text for name in self.categories)
        if not names or category in names:
            return True
        return self.is_category_prefix and category.startswith(names)

    def allows_attribute_names(self, names: tuple[str, ...]) -> bool:
        """Return whether a node with exactly these attributes, in this order, could match."""
        if self.is_exhaustive:
            return self.attribute_names == names
        # Each `in` consumes the iterator up to its hit, so this tests for a subsequence.
        remaining = iter(names)
        return all(name in remaining for name in self.attribute_names)


class RuleStructure:
    """The nodes on both sides of a rule. All spans are relative to the operator's source."""

    def __init__(self, operator: PerlOperator) -> None:
        self._operator = operator
        self._references: dict[int, RegexToken] = {}
        """The references to groups on both sides, by their offsets."""
        characters = [" "] * len(operator.source)
        for side, tokens in operator.operands:
            characters[slice(*side)] = _mask(tokens, is_pattern=side is operator.left)
            self._references |= {
                side.start + token.span.start: token
                for token in tokens
                if token.kind is RegexTokenKind.REFERENCE
            }
        self.masked_text = "".join(characters)
        self.end_tags: list[CategoryName] = []
        """The names in the end tags of both sides, in order."""
        self.left_nodes = self._read_tags(operator.left)
        self.right_node = next(iter(self._read_tags(operator.right)), None)

    @property
    def nodes(self) -> list[NodePattern]:
        """The nodes of the left side, and then that of the right side if there is one."""
        return [*self.left_nodes, self.right_node] if self.right_node else self.left_nodes

    @property
    def result_category(self) -> str | None:
        """The category of the node that the rule builds, if it is a literal name."""
        node = self.right_node
        return node.categories[0].text if node and node.categories else None

    @property
    def title(self) -> str:
        """The name by which users see the rule, such as `ATTRIBUTE NOUN → NOUNPHRASE`."""
        left = ("|".join(name.text for name in node.categories) or "…" for node in self.left_nodes)
        return f"{' '.join(left) or '…'} → {self.result_category or '…'}"

    @property
    def unary_nodes(self) -> Sequence[NodePattern]:
        """The patterns that can be the only node matched; empty if the rule needs several nodes."""
        required = [node for node in self.left_nodes if not node.is_optional]
        if not required:
            return self.left_nodes
        return required if len(required) == 1 else ()

    def constrains_text(self, node: NodePattern) -> bool:
        """Return whether the left side requires anything of the text inside a node."""
        content = self.masked_text[node.span.end : self._operator.left.end].partition("<")[0]
        return bool(content.strip(f" {_PADDING}{_WILDCARD}"))

    def literal_value(self, value_span: Span) -> str | None:
        """Return an attribute's value if it is a constant, and otherwise `None`."""
        text = self.masked_text[slice(*value_span)].replace(_PADDING, "")
        return text if text.isprintable() else None

    def has_literal_name(self, attribute: AttributePattern) -> bool:
        """Return whether an attribute's name is literal text, and not from a reference."""
        return self.masked_text.startswith(attribute.name, attribute.span.start)

    def end_tag_after(self, node: NodePattern) -> CategoryName | None:
        """Return the name in the first end tag that follows a start tag."""
        return next((name for name in self.end_tags if name.span > node.span), None)

    def text_before(self, side: Span, offset: int) -> str:
        """Return a side's masked text up to an offset, with `|` restored and no padding."""
        text = self.masked_text[side.start : offset]
        return text.replace(_PADDING, "").replace(_ALTERNATION, "|")

    # Queries for the checks

    @property
    def builds_one_node(self) -> bool:
        """Whether the right side can expand to exactly one node."""
        right = self._operator.right
        match = _ONE_NODE.fullmatch(self.masked_text, *right)
        if match is None:
            return False
        if match["name"]:
            return True
        # The right side is a lone reference, so its group must capture one node.
        reference = self._references[self.masked_text.index(_REFERENCE, *right)]
        group = self._referenced_span(reference) or Span(0, 0)
        captured = [node for node in self.left_nodes if group.start <= node.span.start < group.end]
        if not captured:
            # If the left side has tags elsewhere, only a dot in the group can match a whole node.
            return not self.left_nodes or "." in self._operator.source[slice(*group)]
        required_count = sum(not node.is_optional for node in captured)
        return required_count <= 1 or _ALTERNATION in self.masked_text[slice(*group)]

    def find_non_attributes_in_start_tag(self) -> Iterator[Span]:
        """Yield each `$n` among the new node's attributes whose group cannot capture an attribute.

        An example is `<NP $1>`, where group 1 captures only a value or a node's text.
        """
        start, end = self.right_node.span if self.right_node else (0, 0)
        for item in _ATTRIBUTE_OR_OTHER.finditer(self.masked_text, start, end):
            reference = self._references.get(item.start())
            if reference is None or not self.masked_text[item.start() - 1].isspace():
                continue
            if group := self._referenced_span(reference):
                captured = self.masked_text[slice(*group)].strip(f" {_PADDING}")
                is_in_tag = any(node.span.contains(group.start + 1) for node in self.left_nodes)
                may_be_attribute = is_in_tag and any(
                    character in captured for character in ("=", _WILDCARD, _REFERENCE)
                )
                if captured and self.left_nodes and not may_be_attribute:
                    yield Span(item.start(), item.start() + reference.span.width)

    def find_attributes_used_as_values(self) -> Iterator[Span]:
        """Yield each `$n` that opens a value of the new node, but captures a whole attribute.

        An example is `<NP case="$1">`, where group 1 is `(case="1")`.
        """
        attributes = self.right_node.attributes if self.right_node else ()
        values = [attribute.value_span for attribute in attributes if attribute.value_span]
        for offset, reference in self._references.items():
            group = self._referenced_span(reference)
            if (
                group
                and any(value.start <= offset < value.end for value in values)
                and self.masked_text[offset - 1] == '"'
                and '="' in self.masked_text[slice(*group)]
            ):
                yield Span(offset, offset + reference.span.width)

    def find_mismatched_end_tags(self) -> Iterator[tuple[CategoryName, str]]:
        """Yield each end tag on the left that differs from its start tag, with the correct name.

        An end tag is reported only if the text before it cannot match past the end of the node.
        """
        text = self.masked_text
        for node in self.left_nodes:
            end_tag = self.end_tag_after(node)
            if end_tag is None or len(node.categories) != 1 or node.is_category_prefix:
                continue
            between = slice(node.span.start + len("<"), end_tag.span.start - len("</"))
            is_next_tag = "<" not in text[between] and text.startswith(">", end_tag.span.end)
            stays_in_node = not _MAY_CROSS_NODES.search(self._operator.source[between])
            if is_next_tag and stays_in_node and end_tag.text != node.categories[0].text:
                yield end_tag, node.categories[0].text

    # Reading the masked text

    def _referenced_span(self, reference: RegexToken) -> Span | None:
        """Return the part of the left side whose match a reference stands for."""
        left = self._operator.left
        group = self._operator.pattern.referenced_group(reference)
        if group is None:
            return left if reference.text == WHOLE_MATCH else None
        return group.span.shifted(left.start)

    def _read_tags(self, side: Span) -> list[NodePattern]:
        """Return the start tags of one side, and add its end tags to `end_tags`."""
        text = self.masked_text
        optional_groups = [
            group.span.shifted(self._operator.left.start)
            for group in self._operator.pattern.groups
            if group.is_optional
        ]
        nodes = []
        for tag in _XML_TAG.finditer(text, *side):
            start, end = tag.span(2)
            names = _CATEGORY_NAMES.match(text, start, end)
            categories = self._read_categories(Span(*names.span(1))) if names else []
            is_end_tag = bool(tag[1])
            if is_end_tag:
                self.end_tags += categories
                continue
            start = (names or _UNKNOWN_CATEGORY.match(text, start, end) or tag).end()
            attributes, others = self._read_attributes(Span(start, end), follow_references=True)
            node = NodePattern(
                Span(*tag.span()),
                categories,
                attributes,
                is_category_prefix=text[start:end].lstrip(_PADDING).startswith(_WILDCARD),
                is_exhaustive=not others and tag.group().endswith(">"),
                is_ordered=others <= {_WILDCARD, _VALUE_CHAR},
                is_optional=any(group.start < tag.start() < group.end for group in optional_groups),
            )
            nodes.append(node)
        return nodes

    def _read_categories(self, span: Span) -> list[CategoryName]:
        names = re.compile(NAME_PATTERN).finditer(self.masked_text, *span)
        return [CategoryName(name.group(), Span(*name.span())) for name in names]

    def _read_attributes(
        self, span: Span, *, follow_references: bool
    ) -> tuple[list[AttributePattern], set[str]]:
        """Return the attributes in a part of a tag, and the other characters among them.

        With `follow_references`, a reference counts as the attributes in its group.
        """
        attributes: list[AttributePattern] = []
        others: set[str] = set()
        for item in _ATTRIBUTE_OR_OTHER.finditer(self.masked_text, *span):
            name, quoted_value = item.groups()
            reference = self._references.get(item.start()) if follow_references else None
            if name:
                start, end = item.span(2)
                value_span = Span(start + 1, max(end - 1, start + 1)) if quoted_value else None
                attributes.append(AttributePattern(name, Span(*item.span(1)), value_span))
                if not quoted_value or _WILDCARD in quoted_value:
                    others.add(_WILDCARD)
            elif reference and (group := self._referenced_span(reference)):
                captured, captured_others = self._read_attributes(group, follow_references=False)
                reference_span = Span(item.start(), item.start() + reference.span.width)
                attributes += [
                    AttributePattern(attribute.name, reference_span, None) for attribute in captured
                ]
                others |= captured_others
                # If a quantifier makes the group optional, then the reference may be empty too.
                if self.masked_text.startswith(_UNCERTAIN, group.end):
                    others.add(_UNCERTAIN)
            else:
                others.add(item.group())
        return attributes, others


@lru_cache(MAX_CACHED_OPERATORS)
def read_structure(operator: PerlOperator) -> RuleStructure:
    """Return the structure of a rule's operator, which the checks, runtime and debugger share."""
    return RuleStructure(operator)


def may_match_value(pattern: str, value: str) -> bool:
    """Return whether the pattern for an attribute's value may match a value, which can be `a|b`.

    It is true also if the pattern is not valid outside its rule, or if the match times out.
    """
    operator = PerlOperator(f"m{{^(?:{pattern})$}}", "m", matches_nodes=True)
    try:
        return bool(operator.errors) or any(map(operator.search, value.split("|")))
    except MatchTimeoutError:
        return True


_PLACEHOLDERS = {
    RegexTokenKind.REFERENCE: _REFERENCE,
    RegexTokenKind.ALTERNATION: _ALTERNATION,
    RegexTokenKind.QUOTED: _UNCERTAIN,
}


def _mask(tokens: Sequence[RegexToken], *, is_pattern: bool) -> str:
    """Return one side of a rule with its regex syntax replaced by placeholders of equal length."""
    parts = []
    character = _UNCERTAIN
    for kind, text, _ in tokens:
        if kind is RegexTokenKind.LITERAL:
            character = text[-1] if text[-1].isprintable() else " "
            is_white_space = not is_pattern and text in (r"\n", r"\t")
            parts.append((" " if is_white_space else character).rjust(len(text), _PADDING))
            continue
        if kind in (RegexTokenKind.SPACE, RegexTokenKind.ANCHOR) or text == r"\s":
            character = " "
        elif kind is RegexTokenKind.QUANTIFIER:
            # Repeating white space or a class gives more of the same.
            character = character if character in (" ", _VALUE_CHAR, _WILDCARD) else _UNCERTAIN
        elif kind is RegexTokenKind.CLASS:
            character = _WILDCARD if _WILDCARD_CLASS.fullmatch(text) else _VALUE_CHAR
        elif kind is RegexTokenKind.OPEN:
            is_lookaround_or_condition = text.endswith(("=", "!", ")"))
            character = _UNCERTAIN if is_lookaround_or_condition else _PADDING
        else:
            character = _PLACEHOLDERS.get(kind, _PADDING)
        parts.append(character.ljust(len(text), _PADDING))
    return "".join(parts)
