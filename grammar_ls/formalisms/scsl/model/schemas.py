"""Compiles the charts that differ only in their name and constants once for them all.

A chart is SCSL's word for a rule. A large grammar has thousands of charts, but few that differ in
more than their labels, values and quoted words. The text of a chart is therefore cut into *slots*,
which are its name, its comments and what looks like a literal, and the fixed text between them.
That fixed text is the chart's *schema*.

The first chart of each schema goes through the parser and the compiler, and becomes its
*prototype*. For each later chart only the slots are checked, and its compiled form is a copy of the
prototype's, which is made when it is first needed. Nothing is reported from here. If anything is
wrong with a slot, the caller compiles that chart in full, and so finds the exact diagnostics.
"""

import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from grammar_ls.formalisms.scsl.formats.nodes import Name
from grammar_ls.formalisms.scsl.formats.tokens import (
    COMMENT,
    IDENTIFIER,
    OPEN_STRING,
    TokenKind,
    tokenize,
    unquote_text,
)
from grammar_ls.formalisms.scsl.model import formulas
from grammar_ls.formalisms.scsl.model.charts import Chart, Conjunct, ForestElement, TreePattern
from grammar_ls.formalisms.scsl.model.constraints import ComparedLiteral, ConstraintCompiler
from grammar_ls.formalisms.scsl.model.declarations import Attribute
from grammar_ls.formalisms.scsl.model.formulas import Constant, Formula
from grammar_ls.formalisms.scsl.model.literal_cache import LiteralCache
from grammar_ls.lazy import lazy
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Span

_HEAD = re.compile(rf"(CHART\s+)({IDENTIFIER})")
# An argument list has no sigil, so that the access `cat(.1)` is not taken for a value.
_VALUE = rf"(?>{IDENTIFIER}|[0-9]+)(?:\((?:[\w, ]|\([\w, ]+\))+\))?(?!\()"
# The empty set is no slot, because the checks treat it differently from all other constants.
_SLOT = re.compile(rf'({COMMENT}|{OPEN_STRING}"|\{{ *[\w"][^{{}}\r\n]*\}}|(?<== ){_VALUE})')

_NAME_SLOT = 1


def split_at_slots(source: str) -> list[str] | None:
    """Cut a chart's text into pieces: fixed text at the even indices, and slots at the odd ones.

    Returns `None` if the text does not begin with the keyword and a name.
    """
    head = _HEAD.match(source)
    if head is None or tokenize(head[2])[0].kind is not TokenKind.NAME:
        return None
    return [*head.groups(), *_SLOT.split(source[head.end() :])]


class _SlotRoles(NamedTuple):
    """What the slots of a schema are, by the indices of their pieces."""

    literals: Mapping[int, ComparedLiteral]
    words: Sequence[int]
    comments: Sequence[int]
    others: Sequence[int]
    """The slots that turned out to be none of these. They must be as in the prototype."""


class ChartSchema:
    """A prototype, from which the other charts with the same fixed text are compiled."""

    def __init__(
        self, prototype: Chart, pieces: Sequence[str], constraints: ConstraintCompiler
    ) -> None:
        """Take a chart that has no diagnostics, with the compiler of its constraints."""
        self.prototype = prototype
        self.starts = list(accumulate(map(len, pieces), initial=0))
        """The offset of each of the prototype's pieces."""
        self._pieces = pieces
        self._literals = constraints.compared_literals
        self._attribute_uses = constraints.attribute_uses
        self._formulas: dict[tuple[object, ...], Formula] = {}

    @lazy
    def _roles(self) -> _SlotRoles:
        chart = self.prototype
        elements = (*chart.forest, *chart.left_context, *chart.right_context)
        word_ends = {element.span.end for element in elements if not element.patterns}
        kinds = {token.span: token.kind for token in tokenize(chart.source)}
        literals, words, comments, others = {}, [], [], []
        for index in range(_NAME_SLOT + 2, len(self._pieces), 2):
            span = Span(self.starts[index], self.starts[index + 1])
            if span in self._literals:
                literals[index] = self._literals[span]
            elif kinds.get(span) is TokenKind.STRING and span.end in word_ends:
                words.append(index)
            elif kinds.get(span) is TokenKind.COMMENT:
                comments.append(index)
            else:
                others.append(index)
        return _SlotRoles(literals, words, comments, others)

    @lazy
    def _used_attributes(self) -> frozenset[Attribute]:
        """The attributes that the fixed text uses."""
        slots = {Span(self.starts[index], self.starts[index + 1]) for index in self._roles.literals}
        uses = (used for span, used in self._attribute_uses.items() if span not in slots)
        return frozenset().union(*uses)

    def fill(self, pieces: Sequence[str], cache: LiteralCache) -> "SchemaInstance | None":
        """Check the slots of another chart of this schema. Return `None` if one does not fit."""
        literals, word_slots, comments, others = self._roles
        for index in comments:
            if not pieces[index].startswith("--"):
                return None
        for index in others:
            if pieces[index] != self._pieces[index]:
                return None

        words = {}
        for index in word_slots:
            text = pieces[index]
            if text[0] != '"' or not (split := unquote_text(text).split()):
                return None
            words[self.starts[index + 1]] = split

        constants = {}
        used = self._used_attributes
        for index, (original, attribute, is_choice) in literals.items():
            compiled = cache.operand(pieces[index], attribute, is_choice)
            if compiled is None:
                return None
            constants[id(original)] = compiled.constant
            if not compiled.used_attributes <= used:
                used |= compiled.used_attributes
        return SchemaInstance(self, pieces, constants, words, used)

    @lazy
    def _constant_ids(self) -> dict[Conjunct, list[int]]:
        """For each constraint of the prototype that has slots, the `id` of each slot's constant."""
        chart = self.prototype
        slots = {id(literal.constant) for literal in self._roles.literals.values()}
        return {
            conjunct: ids
            for conjunct in (*chart.conjuncts, *chart.negated_constraints)
            if (ids := [id(term) for term in formulas.terms(conjunct.formula) if id(term) in slots])
        }

    def formula(self, conjunct: Conjunct, constants: Mapping[int, Constant]) -> Formula:
        """Return a constraint of the prototype with other constants. Equal results are shared."""
        ids = self._constant_ids.get(conjunct)
        if ids is None:
            return conjunct.formula
        key = (conjunct, *[constants[constant_id].value for constant_id in ids])
        formula = self._formulas.get(key)
        if formula is None:
            formula = self._formulas[key] = formulas.replace_operands(
                conjunct.formula, lambda term: constants.get(id(term), term)
            )
        return formula


class SchemaInstance(NamedTuple):
    """A chart whose slots have been checked, and which can be built from its schema's prototype."""

    schema: ChartSchema
    pieces: Sequence[str]
    constants: Mapping[int, Constant]
    """What replaces each constant of the prototype, by the `id` of that constant."""
    words: Mapping[int, Sequence[str]]
    """What replaces each quoted string of the prototype, by the offset at which it ends."""
    used_attributes: frozenset[Attribute]

    @property
    def name(self) -> Name:
        start, text = len(self.pieces[0]), self.pieces[_NAME_SLOT]
        return Name(to_nfc(text), Span(start, start + len(text)))

    def build(self, source: str) -> Chart:
        """Return the compiled chart, given its text."""
        return _PrototypeCopier(self).chart(source)


class _PrototypeCopier:
    """The copying of a prototype, with the constants, the words and the spans of an instance."""

    def __init__(self, instance: SchemaInstance) -> None:
        self._instance = instance
        self._schema = instance.schema
        self._starts = list(accumulate(map(len, instance.pieces), initial=0))

    def chart(self, source: str) -> Chart:
        prototype, name = self._schema.prototype, self._instance.name
        return Chart(
            name=name.text,
            name_span=name.span,
            span=self._span(prototype.span),
            source=source,
            tree=prototype.tree,
            forest=self._elements(prototype.forest),
            left_context=self._elements(prototype.left_context),
            right_context=self._elements(prototype.right_context),
            constraints=self._conjuncts(prototype.constraints),
            context_constraints=self._conjuncts(prototype.context_constraints),
            counterparts=prototype.counterparts,
            optional_correspondences=prototype.optional_correspondences,
            groups=prototype.groups,
            read_fields=prototype.read_fields,
            written_fields=prototype.written_fields,
        )

    def _elements(self, elements: Sequence[ForestElement]) -> Sequence[ForestElement]:
        copies = []
        previous_span = None
        for element in elements:
            body, is_negated = element.body, element.is_negated
            if isinstance(body, TreePattern):
                pattern = self._pattern(body)
                span = self._span(element.span) if is_negated else pattern.span
                constraints = self._conjuncts(element.negated_constraints)
                copies.append(ForestElement(pattern, span, is_negated, constraints))
            elif element.span != previous_span:  # The words of one string share its span.
                span = self._span(element.span)
                words = self._instance.words[element.span.end]
                copies += [ForestElement(word, span, is_negated) for word in words]
            previous_span = element.span
        return copies or ()

    def _pattern(self, pattern: TreePattern) -> TreePattern:
        return TreePattern(
            pattern.designator,
            pattern.quantifier,
            pattern.children and tuple(map(self._pattern, pattern.children)),
            self._conjuncts(pattern.conditions),
            self._span(pattern.span),
        )

    def _conjuncts(self, conjuncts: Sequence[Conjunct]) -> Sequence[Conjunct]:
        return conjuncts and tuple(map(self._conjunct, conjuncts))

    def _conjunct(self, conjunct: Conjunct) -> Conjunct:
        formula = self._schema.formula(conjunct, self._instance.constants)
        return Conjunct(formula, self._span(conjunct.span))

    def _span(self, span: Span) -> Span:
        """Move both ends of a span as far as the pieces in which they lie have moved."""
        old, new = self._schema.starts, self._starts
        start, end = span
        first, last = bisect_right(old, start) - 1, bisect_right(old, end) - 1
        return Span(start + new[first] - old[first], end + new[last] - old[last])
