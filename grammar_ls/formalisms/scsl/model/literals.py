"""Compiles SCSL's literal values, such as `cat(noun)`, and checks them against their types.

Literals occur in lexicon entries, in constraints and in the trees that users write. A *decoration*
is a declared hierarchy of attributes that a node carries beside its label, and the *members* of an
attribute are the values and attributes that are declared inside it.
"""

from collections import defaultdict
from collections.abc import Sequence

from grammar_ls.formalisms.scsl.formats.nodes import (
    Call,
    Expression,
    IntegerLiteral,
    MissingExpression,
    SetLiteral,
    StringLiteral,
    TypeKind,
)
from grammar_ls.formalisms.scsl.formats.tokens import quote
from grammar_ls.formalisms.scsl.model import values
from grammar_ls.formalisms.scsl.model.declarations import Attribute, Declarations
from grammar_ls.formalisms.scsl.model.values import EMPTY, LABEL_BRANCH, Node, Value
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.messages import join_with_or, truncate_list
from grammar_ls.text.spans import Span

MAX_LISTED_MEMBERS = 12


class LiteralCompiler:
    """The compiler of the literals in one section of a file: a rule, or some lexicon entries.

    It also collects the section's diagnostics and the attributes that it uses. The compilers of
    rules and of constraints add theirs here too.
    """

    def __init__(self, declarations: Declarations) -> None:
        self.declarations = declarations
        self.diagnostics: list[Diagnostic] = []
        self.used_attributes: set[Attribute] = set()

    def report_error(self, code: str, span: Span, message: str) -> None:
        self.diagnostics.append(error(code, span, message))

    def compile_node(self, label: StringLiteral, decoration: Sequence[Expression]) -> Node:
        """Return the node that has a label and a decoration, as a lexicon entry gives them."""
        label_value = self.compile_value(label, self.declarations.label)
        return values.prefixed(LABEL_BRANCH, label_value) | self.compile_decoration(decoration)

    def compile_decoration(self, literals: Sequence[Expression]) -> Node:
        """Return an unlabelled node with these values, each in the decoration that declares it."""
        decorations = self.declarations.decorations
        by_decoration: dict[Attribute, list[Expression]] = defaultdict(list)
        for literal in literals:
            owners = [owner for owner in decorations.values() if _belongs_to(literal, owner)]
            if not owners and isinstance(literal, Call) and literal.name.text in decorations:
                by_decoration[decorations[literal.name.text]].extend(literal.arguments)
            elif len(owners) > 1:
                names = join_with_or([owner.name for owner in owners])
                message = f"say which decoration this is in: {names}"
                self.report_error("ambiguous-attribute", literal.span, message)
            elif decorations:
                # An unknown value is reported as a mistake in the first decoration.
                owner = owners[0] if owners else next(iter(decorations.values()))
                by_decoration[owner].append(literal)
            else:
                self.report_error("unknown-attribute", literal.span, "no DECORATION declares this")
        parts = (
            values.prefixed(decoration.branch, self.compile_values(members, decoration))
            for decoration, members in by_decoration.items()
        )
        return EMPTY.union(*parts)

    def compile_operand(
        self, literal: Expression, attribute: Attribute | None, *, is_choice: bool
    ) -> Value:
        """Return the value of an operand that is one literal, or a set of them in braces."""
        if isinstance(literal, SetLiteral):
            return self.compile_values(literal.members, attribute, is_choice=is_choice)
        return self.compile_value(literal, attribute)

    def compile_values(
        self,
        literals: Sequence[Expression],
        attribute: Attribute | None,
        *,
        is_choice: bool = False,
    ) -> Value:
        """Return the union of several literals, as a value of an attribute.

        With `is_choice`, as for the set after `IN`, there may be several even if the attribute
        holds only one value at a time.
        """
        value = EMPTY
        for literal in literals:
            value |= self.compile_value(literal, attribute)
            if attribute and not is_choice and (overfull := _find_overfull(attribute, value)):
                message = f"'{overfull.name}' is a {overfull.kind}, so it takes only one value"
                self.report_error("two-values", literal.span, message)
                return EMPTY
        return value

    def compile_value(self, literal: Expression, attribute: Attribute | None) -> Value:
        """Return one literal as a value of an attribute, or report an error.

        Without an attribute, as when two literals are compared, a value of any type is accepted.
        """
        kind = attribute.kind if attribute else None
        if attribute:
            self.used_attributes.add(attribute)
        match literal:
            case StringLiteral() if attribute and attribute.is_label:
                return self._compile_label(literal, attribute)
            case StringLiteral() if kind in (None, TypeKind.STRING):
                return values.from_atom(literal.text)
            case IntegerLiteral() if kind in (None, TypeKind.INTEGER):
                return values.from_atom(literal.number)
            case Call() if kind in (None, TypeKind.SET, TypeKind.SCALAR):
                return self._compile_member(literal, attribute)
            case MissingExpression():
                pass
            case StringLiteral() | IntegerLiteral() | Call() if attribute:
                self.diagnostics.append(_type_mismatch_error(literal, attribute))
            case _:
                self.report_error("wrong-type", literal.span, "only a value is allowed here")
        return EMPTY

    def _compile_label(self, literal: StringLiteral, attribute: Attribute) -> Value:
        label = values.normalize_label(literal.text)
        if not label:
            self.report_error("unknown-label", literal.span, "a label cannot be empty")
        elif not attribute.admits_string(label):
            message = f"{quote(label)} is not among the labels that '{attribute.name}' declares"
            diagnostic = error("unknown-label", literal.content_span, message)
            self.diagnostics.append(diagnostic.with_suggestion(label, attribute.listed_labels))
        return values.from_atom(label)

    def _compile_member(self, literal: Call, attribute: Attribute | None) -> Value:
        """Return the value of a literal such as `noun(common)`, which names a member."""
        name = literal.name.text
        member = attribute.members.get(name) if attribute else self._infer_attribute(literal)
        if attribute and member is None:
            self.diagnostics.append(_unknown_member_error(literal, attribute))
            return EMPTY
        if member and member.kind is None and literal.arguments:
            self.report_error("unknown-value", literal.span, f"'{name}' takes no values of its own")
            return EMPTY
        if member:
            self.used_attributes.add(member)
        inner = self.compile_values(literal.arguments, member)
        return values.from_atom(name) | values.prefixed((name,), inner)

    def _infer_attribute(self, literal: Call) -> Attribute | None:
        """Return the only attribute that has the name of a literal with arguments, if any."""
        if not literal.arguments:
            return None
        attributes = self.declarations.attributes.get(literal.name.text, ())
        return attributes[0] if len(attributes) == 1 else None


def _belongs_to(literal: Expression, decoration: Attribute) -> bool:
    if isinstance(literal, Call):
        return literal.name.text in decoration.members
    kind = TypeKind.STRING if isinstance(literal, StringLiteral) else TypeKind.INTEGER
    return decoration.kind is kind


def _find_overfull(attribute: Attribute, value: Value) -> Attribute | None:
    """Return an attribute, at any depth, that can hold only one value and is given several."""
    if len(value) < 2:
        return None
    roots = [branch[0] for branch in value if len(branch) == 1]
    if attribute.kind is not TypeKind.SET and len(roots) > 1:
        return attribute
    for root in roots:
        member = attribute.members.get(str(root))
        if member and (overfull := _find_overfull(member, values.read(value, (member.name,)))):
            return overfull
    return None


def _list_members(attribute: Attribute) -> str:
    names = list(attribute.members)
    return join_with_or(truncate_list(names, MAX_LISTED_MEMBERS, "another")) or "nothing"


def _unknown_member_error(literal: Call, attribute: Attribute) -> Diagnostic:
    name = literal.name
    are_attributes = all(member.kind for member in attribute.members.values())
    noun = "attribute" if literal.arguments and are_attributes else "value"
    message = f"'{attribute.name}' has no {noun} '{name.text}': it takes {_list_members(attribute)}"
    diagnostic = error(f"unknown-{noun}", name.span, message)
    return diagnostic.with_suggestion(name.text, attribute.members)


def _type_mismatch_error(
    literal: StringLiteral | IntegerLiteral | Call, attribute: Attribute
) -> Diagnostic:
    """Return the error for a literal of the wrong kind, with a fix if only its quoting is wrong."""
    if attribute.kind is TypeKind.STRING:
        expected = "a string in quotation marks"
    elif attribute.kind is TypeKind.INTEGER:
        expected = "a whole number"
    else:
        expected = _list_members(attribute)
    diagnostic = error("unknown-value", literal.span, f"'{attribute.name}' takes {expected}")
    if isinstance(literal, Call) and attribute.kind is TypeKind.STRING and not literal.arguments:
        return diagnostic.with_correction(quote(literal.name.text))
    if isinstance(literal, StringLiteral) and literal.text in attribute.members:
        return diagnostic.with_correction(literal.text)
    return diagnostic
