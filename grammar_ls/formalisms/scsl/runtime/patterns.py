"""Matches the tree patterns of SCSL rules against trees, for the parser and for generation.

A *chart* is SCSL's word for a rule, and not a parser's table. Its input side is a sequence of
patterns such as `.1(.2?, @3*, $4)`. The variables in a pattern are called *designators*: `.n`
matches one node, `@n` any one subtree, and `$n` any sequence of sibling subtrees (a *forest*). The
children of a pattern are thus a simple regular expression over subtrees, so one pattern can match
one tree in several ways. Each way gives its own bindings for the designators.

A pattern with a quantifier (`?`, `*` or `+`) forms a *group*, and each tree that it matches gives
one *member* of that group, which holds the bindings made within that tree.

The parser matches patterns against *packed* trees. A packed tree stands for all the trees that
agree down to some depth. The subtrees below that depth are *hidden*: a placeholder replaces them.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Protocol

from grammar_ls.formalisms.scsl.model import formulas, values
from grammar_ls.formalisms.scsl.model.charts import (
    Chart,
    Conjunct,
    FixedValues,
    ForestElement,
    TreePattern,
)
from grammar_ls.formalisms.scsl.model.values import EMPTY, Branch, Node
from grammar_ls.formalisms.scsl.runtime.trees import DecoratedTree

Bindings = tuple[tuple[str, Any], ...]
"""The result of a match, from left to right.

Each pair is a designator with its `DecoratedTree`, or the name of a group (which ends in `*`) with
the `Bindings` of one member. A group therefore occurs once for each of its members.
"""

Projection = frozenset[tuple[str, Any]]
"""Bindings reduced to what the constraints of their chart can observe.

A designator is paired with only those fields (the label and top-level attributes) of its node that
the constraints read, and a group with the projection of each distinct member. The constraints have
the same solutions for all matches with equal projections, so the parser can merge those matches.
The projection of a sequence of matches is the union of their projections.
"""

OnHidden = Callable[[Chart], None]
"""A callback for when a pattern needs to look at the hidden subtrees of a packed tree.

Its argument is the chart whose result was cut off at too shallow a depth.
"""

EMPTY_PROJECTION: Projection = frozenset()

_ROOT_HAS_CHILDREN = ("children of the root", EMPTY)
"""A pseudo-binding in a projection, which records that the chart's result will not be a leaf."""


class Repeatable(Protocol):
    """An element of a sequence that may be optional or repeated."""

    @property
    def is_optional(self) -> bool: ...

    @property
    def repeats(self) -> bool: ...


def follow_positions(elements: Sequence[Repeatable], last: int) -> range:
    """Return the follow positions of `last`: the indices of the elements that can match next.

    `last` is the index of the element that was matched last, or -1 if none has been matched yet.
    The result includes `len(elements)` if the match can end after `last`.
    """
    first = last if last >= 0 and elements[last].repeats else last + 1
    required = last + 1
    while required < len(elements) and elements[required].is_optional:
        required += 1
    return range(first, required + 1)


def project_bindings(bindings: Bindings, chart: Chart) -> Projection:
    """Return the part of some bindings that the constraints of a chart can observe."""
    pairs: list[tuple[str, Any]] = []
    for name, bound in bindings:
        if name[-1] == "*":  # A group, so `bound` holds the bindings of one member.
            pairs.append((name, project_bindings(bound, chart)))
        elif fields := chart.read_fields.get(name):
            pairs.append((name, values.project(bound.node, fields)))
        # If the chart's output is just `@n`, its result has the children of the tree bound to `@n`.
        # Packing never hides whether a root has children, so a match that binds a leaf must not be
        # merged with one that binds a larger tree. The extra pair makes their projections differ.
        if name == chart.tree.designator and name[0] == "@" and bound.children:
            pairs.append(_ROOT_HAS_CHILDREN)
    return frozenset(pairs)


def first_failed_condition(conditions: Iterable[Conjunct], node: Node) -> Conjunct | None:
    """Return the first of a pattern's conditions that is false of a node, or `None` if all hold.

    A condition is a constraint on the root of the pattern alone, such as `cat(.1) = noun`.
    """
    for condition in conditions:
        if not formulas.holds(
            condition.formula, lambda ref: values.read(node, ref.attribute.branch)
        ):
            return condition
    return None


def required_branch(fixed: FixedValues) -> Branch:
    """Return the longest branch that every node with some constant values has, or `()`."""
    longest: Branch = ()
    for attribute, value in fixed:
        if value and len(attribute.branch) >= len(longest):
            longest = attribute.branch + min(value)[:1]
    return longest


def looks_below_root(element: ForestElement) -> bool:
    """Return whether an element needs to see the children of a tree in order to match it.

    A pattern such as `.1($2)`, whose only child is a `$n`, accepts any children unseen.
    """
    return not isinstance(element.body, str) and _needs_children(element.body)


def _needs_children(pattern: TreePattern) -> bool:
    children = pattern.children
    return bool(children) and (len(children) > 1 or not children[0].matches_any_forest)


def _assert_nothing_hidden(chart: Chart) -> None:
    raise AssertionError("an unpacked tree hides nothing")


def match_pattern(
    pattern: TreePattern, tree: DecoratedTree, on_hidden: OnHidden = _assert_nothing_hidden
) -> list[Bindings]:
    """Return the bindings of every way in which a pattern matches one tree.

    If the pattern has a quantifier, this matches one repetition: each result is one member of the
    pattern's group.

    Pass `on_hidden` if the tree is packed. It is called whenever a part of the pattern needs to
    look at hidden subtrees. That part then fails to match, so the result may be incomplete, and the
    caller must try again with trees that hide less. If `on_hidden` is never called, the packed tree
    gives the same number of matches as each tree that it stands for, and in the same order.
    """
    if first_failed_condition(pattern.conditions, tree.node):
        return []
    root: Bindings = ((pattern.designator, tree),)
    if pattern.matches_any_subtree:
        matches = [root]
    else:
        matches = [root + below for below in _match_children(pattern, tree, on_hidden)]
    return [((pattern.group, member),) for member in matches] if pattern.quantifier else matches


def _match_children(
    pattern: TreePattern, tree: DecoratedTree, on_hidden: OnHidden
) -> list[Bindings]:
    """Return the bindings of every way in which a pattern's children match all of a tree's."""
    patterns, children = pattern.children, tree.children
    if not patterns:
        return [] if children else [()]
    hiding_charts = [child.hidden_by for child in children if child.hidden_by]
    if hiding_charts and _needs_children(pattern):
        for chart in hiding_charts:
            on_hidden(chart)
        return []

    # Each match of the child patterns so far: how many children it consumed, and its bindings.
    prefixes: list[tuple[int, Bindings]] = [(0, ())]
    for child_pattern in patterns:
        matches_by_child = [match_pattern(child_pattern, child, on_hidden) for child in children]
        prefixes = [
            extended
            for consumed, bindings in prefixes
            for extended in _extend_prefix(child_pattern, matches_by_child, consumed, bindings)
        ]
    return [bindings for consumed, bindings in prefixes if consumed == len(children)]


def _extend_prefix(
    pattern: TreePattern, matches_by_child: Sequence[list[Bindings]], start: int, bindings: Bindings
) -> Iterator[tuple[int, Bindings]]:
    """Yield each way to extend a partial match of a node's children by one more child pattern.

    The partial match has consumed the children before the index `start`, and has made `bindings`.
    `matches_by_child` holds the matches of `pattern` against each child. Each result is the new
    number of children consumed, with the extended bindings.
    """
    if pattern.quantifier in ("?", "*"):
        yield start, bindings
    extended = [bindings]
    for index in range(start, len(matches_by_child)):
        extended = [prefix + match for prefix in extended for match in matches_by_child[index]]
        yield from ((index + 1, prefix) for prefix in extended)
        if not extended or pattern.quantifier in ("", "?"):
            break
