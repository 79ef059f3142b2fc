"""The types of the nodes in SCSL's trees, as `LABEL` and `DECORATION` declare them.

A node has a label, which is a string, and *decorations*, which are hierarchies of typed attributes.
The names that are declared inside an attribute are its *members*. A `SET` holds any number of its
members, and a `SCALAR` at most one.

A node is stored as a set of *branches*, the paths of names that lead to its values. A *field* is a
part of a node that can change independently: its label, a top-level attribute of a `SET`
decoration, or the whole of any other decoration.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from grammar_ls.formalisms.scsl.formats.nodes import (
    AttributeDeclaration,
    Expression,
    LabelDeclaration,
    Operation,
    Statement,
    StringLiteral,
    TypeKind,
    walk_expression,
)
from grammar_ls.formalisms.scsl.formats.tokens import quote
from grammar_ls.formalisms.scsl.model import values
from grammar_ls.formalisms.scsl.model.values import LABEL_BRANCH, Branch, Fields, Node, Value
from grammar_ls.lazy import lazy


@dataclass(eq=False)
class Attribute:
    """A declared name with its type: the label, a decoration, or a member of one at any depth.

    A plain value such as `plural` is represented as an attribute without a kind or members.
    """

    name: str
    branch: Branch
    """The path under which a node stores the attribute's value."""
    kind: TypeKind | None
    parent: "Attribute | None" = field(default=None, repr=False)
    members: dict[str, "Attribute"] = field(default_factory=dict, repr=False)
    label_regex: Expression | None = None
    """For the label, the regular expression that it must match; `None` allows any string."""

    @property
    def is_label(self) -> bool:
        return self.branch == LABEL_BRANCH

    @lazy
    def ancestry(self) -> list["Attribute"]:
        """This attribute, its parent, and so on up to the decoration."""
        return [self, *self.parent.ancestry] if self.parent else [self]

    @lazy
    def fields(self) -> Fields:
        """The fields of a node that this attribute overlaps."""
        if self.ancestry[-1].kind is not TypeKind.SET:
            return frozenset({self.branch[:1]})
        if self.parent is None:
            return frozenset(member.branch for member in self.members.values())
        return frozenset({self.branch[:2]})

    @lazy
    def listed_labels(self) -> list[str]:
        """The strings in the label's regular expression that are valid labels by themselves."""
        nodes = walk_expression(self.label_regex) if self.label_regex else ()
        strings = dict.fromkeys(node.text for node in nodes if isinstance(node, StringLiteral))
        return list(filter(self.admits_string, strings))

    @property
    def type_text(self) -> str:
        """The first level of the attribute's type, such as `SCALAR (noun, verb)`."""
        if self.kind in (TypeKind.SET, TypeKind.SCALAR):
            return f"{self.kind} ({', '.join(self.members)})"
        return str(self.kind)

    def walk(self) -> Iterator["Attribute"]:
        """Yield this attribute and all those below it, in preorder."""
        yield self
        for member in self.members.values():
            yield from member.walk()

    def is_comparable(self, other: "Attribute") -> bool:
        """Return whether two attributes can have a value in common."""
        if self.members and other.members:
            return not self.members.keys().isdisjoint(other.members)
        return self.kind is other.kind

    def admits(self, value: Value) -> bool:
        """Return whether a value belongs to this attribute's type."""
        atoms = [branch[0] for branch in value if len(branch) == 1]
        if self.kind is not TypeKind.SET and len(atoms) > 1:
            return False
        if self.kind is TypeKind.INTEGER:
            return all(isinstance(atom, int) for atom in atoms)
        if self.kind is TypeKind.STRING:
            return all(isinstance(atom, str) and self.admits_string(atom) for atom in atoms)
        return all(
            atom in self.members and self.members[str(atom)].admits(values.read(value, (atom,)))
            for atom in atoms
        )

    def admits_string(self, string: str) -> bool:
        """Return whether a string is a valid value of this `STRING` attribute or label."""
        if self.is_label and (not string or string != values.normalize_label(string)):
            return False
        return self.label_regex is None or len(string) in _match_ends(self.label_regex, string, {0})

    def assign(self, node: Node, value: Value) -> Node:
        """Return a copy of a node in which this attribute has the given value.

        A value that is not empty also sets the attribute's ancestors. Where one of them is a
        `SCALAR` that had another member, that member is removed.
        """
        depth = len(self.branch)
        rest = {branch for branch in node if branch[:depth] != self.branch or not branch[depth:]}
        if not value:
            is_in_set = self.parent is not None and self.parent.kind is TypeKind.SET
            return frozenset(rest - {self.branch} if is_in_set else rest)
        for attribute in self.ancestry:
            if (parent := attribute.parent) is None:
                break
            if parent.kind is TypeKind.SCALAR and attribute.branch not in rest:
                rest -= values.prefixed(parent.branch, values.read(node, parent.branch))
            rest.add(attribute.branch)
        return values.prefixed(self.branch, value) | rest

    def format_value(self, value: Value, separator: str = ", ") -> str:
        """Return a value in the syntax of the lexicon, with members in their declared order."""
        if self.kind in (TypeKind.STRING, TypeKind.INTEGER):
            atoms = sorted((branch[0] for branch in value), key=str)
            return separator.join(
                quote(atom) if isinstance(atom, str) else str(atom) for atom in atoms
            )
        pieces = []
        for name, member in self.members.items():
            if (name,) in value:
                inner = member.format_value(values.read(value, (name,)), separator)
                pieces.append(f"{name}({inner})" if inner else name)
        return separator.join(pieces)


class Declarations:
    """The label and the decorations of a grammar.

    If a name is declared twice, which is an error, its first declaration is used.
    """

    def __init__(self, declared: Sequence[Attribute]) -> None:
        """Take the labels and decorations that `build_attributes` has made."""
        labels = [attribute for attribute in declared if attribute.is_label]
        self.declares_label = bool(labels)
        self.label = labels[0] if labels else Attribute("lbl", LABEL_BRANCH, TypeKind.STRING)

        self.decorations: dict[str, Attribute] = {}
        for attribute in declared:
            if not attribute.is_label:
                self.decorations.setdefault(attribute.name, attribute)

        self.attributes: dict[str, list[Attribute]] = defaultdict(list)
        """The attributes that a constraint can read from a node, by name."""
        roots = [self.label] if self.declares_label else []
        for root in (*roots, *self.decorations.values()):
            for attribute in root.walk():
                if attribute.kind:
                    self.attributes[attribute.name].append(attribute)

    @lazy
    def fields(self) -> Fields:
        """All the fields that a node can have."""
        decorations = self.decorations.values()
        return self.label.fields.union(*(decoration.fields for decoration in decorations))

    def resolve(self, names: Sequence[str]) -> list[Attribute]:
        """Return the attributes that an access such as `semantic(noun(…))` may refer to.

        The first name is the attribute's, and the others are ancestors of it, from the nearest
        upwards. The access may skip ancestors. But if it fits some attributes without skipping any,
        only those are returned.
        """
        candidates, exact = [], []
        for attribute in self.attributes.get(names[0], ()):
            ancestors = [ancestor.name for ancestor in attribute.ancestry]
            remaining = iter(ancestors)
            if all(name in remaining for name in names):  # A test for a subsequence.
                candidates.append(attribute)
                if ancestors[: len(names)] == list(names):
                    exact.append(attribute)
        return exact or candidates

    def shortest_names(self, attribute: Attribute) -> list[str]:
        """Return the shortest list of names that `resolve` maps to this attribute alone."""
        names = [ancestor.name for ancestor in attribute.ancestry]
        prefixes = (names[:length] for length in range(1, len(names)))
        return next((prefix for prefix in prefixes if len(self.resolve(prefix)) == 1), names)

    def format_decoration(self, node: Node) -> str:
        """Return the decoration of a node as it appears in an annotated tree."""
        pieces = []
        for name, decoration in self.decorations.items():
            if inner := decoration.format_value(values.read(node, decoration.branch), ","):
                pieces.append(inner if len(self.decorations) == 1 else f"{name}({inner})")
        return ",".join(pieces)


def build_attributes(statements: Sequence[Statement]) -> Iterator[Attribute]:
    """Yield the label or the decoration that each declaration among some statements declares."""
    for statement in statements:
        if isinstance(statement, LabelDeclaration):
            name, regex = statement.name.text, statement.labels
            yield Attribute(name, LABEL_BRANCH, TypeKind.STRING, label_regex=regex)
        elif isinstance(statement, AttributeDeclaration):
            yield _build_attribute(statement, None)


def _build_attribute(declaration: AttributeDeclaration, parent: Attribute | None) -> Attribute:
    name = declaration.name.text
    branch = (*parent.branch, name) if parent else (name,)
    attribute = Attribute(name, branch, declaration.kind, parent)
    for member in declaration.members:
        attribute.members.setdefault(member.name.text, _build_attribute(member, attribute))
    return attribute


def _match_ends(regex: Expression, string: str, starts: set[int]) -> set[int]:
    """Return the offsets at which a match of a label's regular expression can end in a string.

    All the `starts` are advanced together, so there is no backtracking.
    """
    if isinstance(regex, StringLiteral):
        text = regex.text.replace(" ", "_")
        return {start + len(text) for start in starts if string.startswith(text, start)}
    if not isinstance(regex, Operation):
        return {len(string)}  # A syntax error, which should not make every label invalid as well.
    if regex.operator.text == "+":
        return {end for operand in regex.operands for end in _match_ends(operand, string, starts)}
    if regex.operator.text == ",":
        for operand in regex.operands:
            starts = _match_ends(operand, string, starts)
        return starts
    reached = frontier = set(starts)
    while frontier := _match_ends(regex.operands[0], string, frontier) - reached:
        reached = reached | frontier
    return reached
