"""Compiled charts. A *chart* is SCSL's word for a rule, and has nothing to do with chart parsing.

A chart's *forest* is its input: a sequence of tree patterns and quoted words. Its *tree part* is
its output, and its *contexts* say what must precede or follow its words. The variables in all of
these are called *designators*: `.1` is a node, `@2` a tree and `$3` a sequence of trees. The
chart's constraints test and set the *fields* of nodes, which are their labels and top-level
attributes. A node of the tree part that copies no node of the forest is a *new node*.

A pattern with a quantifier (which the manual calls a mark), such as `.2*(.3)`, forms a *group*, as
in a regular expression. The group has one *member* for each tree that the pattern matched, and each
designator inside the pattern stands for one node in every member. A group's name is its designator
followed by `*`.

All spans are relative to the start of the chart's section, the piece of the file that holds it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from grammar_ls.formalisms.scsl.formats.nodes import Part
from grammar_ls.formalisms.scsl.model import formulas, values
from grammar_ls.formalisms.scsl.model.declarations import Attribute
from grammar_ls.formalisms.scsl.model.formulas import (
    AttributeRef,
    Comparison,
    Constant,
    Correspondence,
    Formula,
)
from grammar_ls.formalisms.scsl.model.values import Fields, Value
from grammar_ls.lazy import lazy
from grammar_ls.text.spans import Span

Groups = tuple[str, ...]
"""The names of nested groups, outermost first."""

FixedValues = tuple[tuple[Attribute, Value], ...]
"""The attributes of one node that constraints such as `cat(.1) = noun` equate with a constant."""


def group_name(designator: str) -> str:
    """Return the name of the group that a designator forms when it has a quantifier."""
    return f"{designator}*"


def group_designator(group: str) -> str:
    """Return the designator that forms a group. This is the inverse of `group_name`."""
    return group[:-1]


@dataclass(frozen=True, eq=False)
class Conjunct:
    """One of the constraints that `&` joins at the top level of a chart.

    A constraint whose designators lack the prefix `T` or `F` may be compiled to two conjuncts with
    the same span, one about the forest and one about the tree part.
    """

    formula: Formula
    span: Span

    @lazy
    def references(self) -> list[AttributeRef]:
        return formulas.references(self.formula)

    @lazy
    def designators(self) -> frozenset[str]:
        return frozenset(reference.designator for reference in self.references)


@dataclass(frozen=True, eq=False)
class TreePattern:
    """A pattern in a forest or a context, which is matched against trees."""

    designator: str
    quantifier: str
    """`?`, `*`, `+` or the empty string. `$1` matches like `@1*`, so its quantifier is `*`."""
    children: Sequence["TreePattern"]
    conditions: Sequence[Conjunct]
    """The constraints on the pattern's root alone, which can be tested while matching."""
    span: Span

    @property
    def matches_any_subtree(self) -> bool:
        """Whether the pattern is `@n` or `$n`, which match a tree whatever its children are."""
        return self.designator[0] != "."

    @property
    def matches_any_forest(self) -> bool:
        """Whether the pattern is `$n`, which matches any sequence of trees, even an empty one."""
        return self.designator[0] == "$"

    @lazy
    def group(self) -> str:
        """The name of the group that the pattern forms if it has a quantifier."""
        return group_name(self.designator)

    @property
    def root_values(self) -> FixedValues:
        """The constant values that the root of a matching tree must have."""
        return fixed_values(self.conditions, Part.FOREST, self.designator)

    @lazy
    def label(self) -> str | None:
        """The label of every tree that the pattern matches, or `None` if it may vary."""
        return _fixed_label(self.root_values)

    def allows_count(self, count: int) -> bool:
        """Return whether the quantifier allows the pattern to match this many trees."""
        if count == 0:
            return self.quantifier in ("?", "*")
        return count == 1 or self.quantifier in ("*", "+")

    def walk(self) -> Iterator["TreePattern"]:
        """Yield this pattern and all those inside it, in preorder."""
        yield self
        for child in self.children:
            yield from child.walk()


@dataclass(frozen=True, eq=False)
class ForestElement:
    """One element of a chart's forest or of a context: a quoted word or a tree pattern."""

    body: TreePattern | str
    span: Span
    is_negated: bool = False
    negated_constraints: Sequence[Conjunct] = ()
    """For a negated pattern, the constraints that relate it to other nodes.

    A tree that matches the pattern violates the context only if all of these hold too.
    """

    @property
    def quantifier(self) -> str:
        return "" if isinstance(self.body, str) or self.is_negated else self.body.quantifier

    @property
    def is_optional(self) -> bool:
        return self.quantifier in ("?", "*")

    @property
    def repeats(self) -> bool:
        return self.quantifier in ("*", "+")

    @lazy
    def patterns(self) -> list[TreePattern]:
        """The element's pattern and then all those inside it; empty for a quoted word."""
        return list(self.body.walk()) if isinstance(self.body, TreePattern) else []


@dataclass(frozen=True, eq=False)
class TreeTemplate:
    """A pattern in the tree part, from which trees are built."""

    designator: str
    loops: Groups
    """The groups over which it iterates: it is built once for each of their members."""
    children: Sequence["TreeTemplate"]
    needs_children: bool
    """Whether it is a new node with `?`, which is left out if it would have no children."""

    @property
    def copies_subtree(self) -> bool:
        """Whether the template is `@n` or `$n`, which copy whole subtrees and not one node."""
        return self.designator[0] != "."

    def walk(self) -> Iterator["TreeTemplate"]:
        """Yield this template and all those inside it, in preorder."""
        yield self
        for child in self.children:
            yield from child.walk()


@dataclass(frozen=True, eq=False, repr=False)
class Chart:
    """A rule that builds a tree from a sequence of trees and words, under some constraints."""

    name: str
    name_span: Span
    span: Span
    source: str
    """The text of the chart's section."""
    tree: TreeTemplate
    forest: Sequence[ForestElement]
    left_context: Sequence[ForestElement]
    right_context: Sequence[ForestElement]

    constraints: Sequence[Conjunct]
    """The constraints that mention no context, apart from the conditions of patterns."""
    context_constraints: Sequence[Conjunct]
    """The constraints that relate a node of a context to some other node."""

    counterparts: Mapping[str, str]
    """For a node of the tree part, the forest node of which it starts as a copy."""
    optional_correspondences: Sequence[Correspondence]
    """The `CORRES` constraints under an operator other than `&`, which need not be made true.

    `CORRES(T.0, F.1)` makes the node `.0` of the tree part start as a copy of the forest's `.1`.
    """
    groups: Mapping[tuple[Part, str], Groups]
    """The groups that enclose each designator."""
    read_fields: Mapping[str, Fields]
    """For a node of the forest or of a context, the fields on which the result can depend."""
    written_fields: Mapping[str, Fields]
    """For a node of the tree part, the fields that the constraints may change."""

    @property
    def has_context(self) -> bool:
        return bool(self.left_context or self.right_context)

    @lazy
    def may_copy_root(self) -> bool:
        """Whether the root of the tree part can start as a copy of a forest node."""
        root = self.tree.designator
        return root in self.counterparts or any(
            correspondence.tree == root for correspondence in self.optional_correspondences
        )

    @lazy
    def root_values(self) -> FixedValues:
        """The constant values that the root of every tree which the chart builds has."""
        return fixed_values(self.constraints, Part.TREE, self.tree.designator)

    @lazy
    def label(self) -> str | None:
        """The label of every tree that the chart builds, or `None` if it may vary."""
        return _fixed_label(self.root_values)

    @lazy
    def conjuncts(self) -> list[Conjunct]:
        """All the conditions of patterns and all the constraints, except `negated_constraints`."""
        conditions = (
            condition
            for element in (*self.forest, *self.left_context, *self.right_context)
            for pattern in element.patterns
            for condition in pattern.conditions
        )
        return [*conditions, *self.constraints, *self.context_constraints]

    @lazy
    def mentioned_fields(self) -> Fields:
        """The fields that any of the chart's constraints reads or changes."""
        conjuncts = (*self.conjuncts, *self.negated_constraints)
        references = (reference for conjunct in conjuncts for reference in conjunct.references)
        return frozenset().union(*(reference.attribute.fields for reference in references))

    @property
    def negated_constraints(self) -> list[Conjunct]:
        """The constraints that relate a negated pattern of a context to other nodes."""
        contexts = (*self.left_context, *self.right_context)
        return [conjunct for element in contexts for conjunct in element.negated_constraints]

    @lazy
    def copied_subtrees(self) -> frozenset[str]:
        """The designators `@n` and `$n` whose subtrees the tree part copies whole."""
        return frozenset(
            template.designator for template in self.tree.walk() if template.copies_subtree
        )

    @lazy
    def copied_designators(self) -> frozenset[str]:
        """The designators of the forest from which the tree part may copy a node or a subtree."""
        optional = (correspondence.forest for correspondence in self.optional_correspondences)
        return frozenset({*self.copied_subtrees, *self.counterparts.values(), *optional})

    def group_pattern(self, group: str) -> TreePattern:
        """Return the pattern of the forest that forms a group."""
        patterns = (pattern for element in self.forest for pattern in element.patterns)
        return next(pattern for pattern in patterns if pattern.group == group)

    def parent_group(self, group: str) -> str | None:
        """Return the group that directly encloses a group, or `None` if there is none."""
        groups = self.groups[Part.FOREST, group_designator(group)]
        return groups[-2] if len(groups) > 1 else None

    def quote(self, span: Span) -> str:
        """Return a piece of the chart's text on one line, for use in a message."""
        return " ".join(self.source[span.start : span.end].split())


def fixed_values(conjuncts: Sequence[Conjunct], part: Part, designator: str) -> FixedValues:
    """Return the attributes of one node that some constraints equate with a constant."""
    fixed = []
    for conjunct in conjuncts:
        formula = conjunct.formula
        if not isinstance(formula, Comparison) or formula.operator != "=":
            continue
        for one, other in ((formula.left, formula.right), (formula.right, formula.left)):
            if (
                isinstance(one, AttributeRef)
                and isinstance(other, Constant)
                and (one.part, one.designator) == (part, designator)
            ):
                fixed.append((one.attribute, other.value))
    return tuple(fixed)


def _fixed_label(fixed: FixedValues) -> str | None:
    for attribute, value in fixed:
        if attribute.is_label and value:
            return str(values.to_atom(value))
    return None
