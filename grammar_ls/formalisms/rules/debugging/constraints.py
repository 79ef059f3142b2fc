r"""Reading a rule as separate constraints on each attribute, so that a failure can be explained.

A rule is a Perl substitution over the XML of adjacent nodes, which are the constituents of a parse.
A constraint requires a value to match a pattern, or to agree with an earlier attribute, which the
rule states by a backreference such as `\1`.

Only the debugger uses these constraints. The parser has only the rule's regular expression, which
matches or fails as a whole, and so cannot say which attribute was wrong.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.rules.model.grammar import SyntaxRule
from grammar_ls.formalisms.rules.model.rule_structure import may_match_value, read_structure
from grammar_ls.formalisms.rules.model.tags import Tag
from grammar_ls.formalisms.rules.perl.operators import escape_literal
from grammar_ls.formalisms.rules.perl.patterns import RegexTokenKind
from grammar_ls.text.spans import Span

WRONG_ATTRIBUTES = ""
"""The attribute name in a `Violation` if the node's attributes, or their order, are wrong."""

WRONG_CATEGORY = "<"
"""The attribute name in a `Violation` if the node's category is wrong."""

_AGREED_VALUE = "\0"
"""In a constraint's pattern, the placeholder for the value of the attribute to agree with."""

MAX_CACHED_CHECKS = 10_000

_may_match_value = lru_cache(MAX_CACHED_CHECKS)(may_match_value)


class ChildAttribute(NamedTuple):
    """An attribute of one of the nodes that a rule matches."""

    child_index: int
    """The index of the node among those that the rule requires."""
    name: str


class _ValueConstraint(NamedTuple):
    """A regular expression that the value of an attribute must match."""

    attribute: ChildAttribute
    pattern: str
    agrees_with: ChildAttribute | None = None
    """The earlier attribute whose value the pattern refers to, if there is one."""


class Violation(NamedTuple):
    """A constraint of a rule that a node violates."""

    attribute: ChildAttribute
    """The offending attribute. Its name may also be `WRONG_ATTRIBUTES` or `WRONG_CATEGORY`."""
    expected: str
    """The pattern for the value; for `WRONG_ATTRIBUTES`, the names that the rule requires."""
    agrees_with: ChildAttribute | None = None
    """The attribute that it fails to agree with, if this is an error of agreement."""


class RuleConstraints:
    """The constraints of one rule on the category and the attributes of each node it requires."""

    def __init__(self, rule: SyntaxRule) -> None:
        self.rule = rule
        self._operator = rule.substitution.operator
        self.structure = read_structure(self._operator)
        self.children = [node for node in self.structure.left_nodes if not node.is_optional]
        """The patterns of the nodes that the rule requires. Optional nodes are ignored."""
        backreferences = self._find_backreferences()
        self._value_constraints = [
            list(self._read_value_constraints(index, backreferences))
            for index in range(len(self.children))
        ]
        self.find_violations = lru_cache(MAX_CACHED_CHECKS)(self._find_violations)
        """The cached form of `_find_violations`, since the same tags recur in many sentences."""

    def _find_violations(self, tags: tuple[Tag, ...]) -> list[Violation]:
        """Return the constraints that the last of `tags` violates.

        `tags` holds the category and attributes of each node that has been matched so far, in
        order.
        """
        index = len(tags) - 1
        child, values = self.children[index], dict(tags[index].attributes)
        if child.is_ordered and not child.allows_attribute_names(tuple(values)):
            expected_names = " ".join(child.attribute_names)
            return [Violation(ChildAttribute(index, WRONG_ATTRIBUTES), expected_names)]
        violations = []
        for attribute, pattern, agrees_with in self._value_constraints[index]:
            agreed_value = ""
            if agrees_with:
                other_values = dict(tags[agrees_with.child_index].attributes)
                agreed_value = other_values.get(agrees_with.name, "")
            resolved = pattern.replace(_AGREED_VALUE, escape_literal(agreed_value))
            if not _may_match_value(resolved, values.get(attribute.name, "")):
                violations.append(Violation(attribute, pattern, agrees_with))
        return violations

    def assigns_constant(self, attribute_name: str) -> bool:
        """Return whether the rule gives its result's attribute a constant, and does not copy it."""
        result = self.structure.right_node or self.children[0]
        return any(
            value_span and self.structure.literal_value(value_span) is not None
            for name, _, value_span in result.attributes
            if name == attribute_name
        )

    def _find_backreferences(self) -> dict[Span, Span]:
        """Map the span of each backreference on the left side to the span of its capture group."""
        pattern, offset = self._operator.pattern, self._operator.left.start
        return {
            token.span.shifted(offset): group.span.shifted(offset)
            for token in pattern.tokens
            if token.kind is RegexTokenKind.REFERENCE and (group := pattern.referenced_group(token))
        }

    def _read_value_constraints(
        self, index: int, backreferences: dict[Span, Span]
    ) -> Iterator[_ValueConstraint]:
        """Yield the constraints on one node's values, leaving out any that are too complex."""
        child = self.children[index]
        if not child.is_ordered:
            return
        for name, span, value_span in child.attributes:
            attribute = ChildAttribute(index, name)
            if span in backreferences:
                # A reference stands for the whole attribute, as in `<NOUN \1>`.
                if other := self._captured_attribute(backreferences[span], index, name):
                    yield _ValueConstraint(attribute, _AGREED_VALUE, other)
            elif value_span:
                pattern = self._operator.source[slice(*value_span)]
                inside = [
                    reference
                    for reference in backreferences
                    if value_span.start <= reference.start < value_span.end
                ]
                if not inside:
                    yield _ValueConstraint(attribute, pattern)
                elif len(inside) == 1 and (
                    other := self._captured_attribute(backreferences[inside[0]], index)
                ):
                    # A reference stands for a part of the value, as in `gender="\2?"`.
                    start, end = inside[0].shifted(-value_span.start)
                    pattern = f"{pattern[:start]}(?:{_AGREED_VALUE}){pattern[end:]}"
                    yield _ValueConstraint(attribute, pattern, other)

    def _captured_attribute(
        self, group: Span, last_index: int, name: str | None = None
    ) -> ChildAttribute | None:
        """Return the attribute that a group captures, in the nodes up to `last_index`.

        If `name` is given, return the attribute of that name inside the group. Otherwise return the
        attribute whose value is exactly the group.
        """
        for index, child in enumerate(self.children[: last_index + 1]):
            for attribute in child.attributes:
                if name is None:
                    is_captured = attribute.value_span == group
                else:
                    is_inside = group.start <= attribute.span.start < group.end
                    is_captured = is_inside and attribute.name == name
                if is_captured:
                    return ChildAttribute(index, attribute.name)
        return None


def format_pattern(pattern: str) -> str:
    """Format a required value for a message: a plain word in quotes, a pattern in slashes."""
    return f"'{pattern}'" if re.fullmatch(r"[\w-]*", pattern) else f"/{pattern}/"
