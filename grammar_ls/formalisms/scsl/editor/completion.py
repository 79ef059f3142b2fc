"""Completion of keywords, designators, attributes, values and operators in an SCSL file.

A chart (SCSL's word for a rule) has two *parts*: the forest, which it matches, and the tree part,
which it builds. A *designator* is a variable of its patterns, made of a sigil (`.`, `@` or `$`) and
a number. In a constraint it may have a prefix, `F` for the forest and `T` or `A` for the tree part.

In constraints and lexicon entries, a placeholder name is inserted at the cursor, and the section
(the chart or the run of entries around the cursor) is parsed again. The placeholder's position in
the syntax tree then shows which type is expected.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from grammar_ls.core.document import Files
from grammar_ls.core.features import CompletionItem, CompletionList
from grammar_ls.core.references import MAX_COMPLETIONS, complete_reference
from grammar_ls.core.symbols import SemanticType
from grammar_ls.formalisms.scsl.editor import glossary
from grammar_ls.formalisms.scsl.editor.hover import describe_attribute, describe_parts
from grammar_ls.formalisms.scsl.formats.expressions import COMPARISONS, CORRES
from grammar_ls.formalisms.scsl.formats.nodes import (
    Call,
    ChartSyntax,
    EntrySyntax,
    Expression,
    Operation,
    PatternSyntax,
    Statement,
    TypeKind,
    expressions_at,
    subexpressions,
)
from grammar_ls.formalisms.scsl.formats.parsed_document import ParsedScslDocument
from grammar_ls.formalisms.scsl.formats.reader import last_entry_tokens
from grammar_ls.formalisms.scsl.formats.sections import Section
from grammar_ls.formalisms.scsl.formats.tokens import (
    CLAUSE_KEYWORDS,
    SECTION_KEYWORDS,
    ScslToken,
    TokenKind,
    quote,
)
from grammar_ls.formalisms.scsl.model import symbols
from grammar_ls.formalisms.scsl.model.constraints import (
    CALCULATIONS,
    infer_operand_type,
    infer_type,
)
from grammar_ls.formalisms.scsl.model.declarations import Attribute
from grammar_ls.formalisms.scsl.model.specification import Specification, candidate_specifications
from grammar_ls.formalisms.scsl.model.well_formedness import first_unused_number
from grammar_ls.text.pages import LINE_END
from grammar_ls.text.spans import Span

_PLACEHOLDER = "ʬ"
"""A letter that is a valid name, and that no grammar is likely to use."""

_SNIPPETS = {
    "CHART": "CHART $1\n  TREE   .0($2)\n  FOREST $3\n  CONSTRAINTS $0",
    "LEXICON": 'LEXICON\n  "$1" : ($2)',
    "LABEL": "LABEL $1 = STRING",
    "DECORATION": "DECORATION $1 : SET ($2)",
    "INCLUDE": 'INCLUDE "$1"',
    "CORRES": "CORRES($1, $2)",
    "SET": "SET ($1)",
    "SCALAR": "SCALAR ($1)",
}
_OPERATORS_BY_KIND: dict[TypeKind | None, tuple[str, ...]] = {
    TypeKind.SET: ("=", "^=", "SUBSET", "IN", "UNION", "INTER", "MINUS"),
    TypeKind.INTEGER: ("=", "^=", "<", "<=", ">", ">=", "IN", "+", "-"),
}
_CONNECTIVES = ("&", "V", "XOR", "=>", "<=>")
_OPERATORS_ON_VALUES = (*COMPARISONS, *CALCULATIONS)


def complete(source: ParsedScslDocument, offset: int, files: Files) -> CompletionList | None:
    """Return the completions at a cursor, or `None` inside a comment or a number."""
    for reference, _ in source.links:
        if reference.span.contains(offset):
            return complete_reference(source, symbols.FILE, reference.span, offset, files)

    specification = candidate_specifications(source, files)[0]
    start, section = source.sections.before_cursor(offset)
    completions = _Completer(section, offset - start, specification).completions()
    if completions is None:
        return None
    return CompletionList(
        completions.span.shifted(start), completions.items, completions.is_incomplete
    )


class _Completer:
    """One completion request. Its offsets are relative to the section."""

    def __init__(self, section: Section, offset: int, specification: Specification) -> None:
        self._section = section
        self._offset = offset
        self._specification = specification
        self._declarations = specification.declarations

        tokens = [token for token in section.tokens() if token.start < offset]
        self._current = tokens.pop() if tokens and _is_being_typed(tokens[-1], offset) else None
        """The token that the completion will replace, if the cursor is in one."""
        self._preceding = [token for token in tokens if token.kind is not TokenKind.COMMENT]
        if section.is_lexicon:
            self._preceding = last_entry_tokens(self._preceding)
        self._span = self._current.span if self._current else Span(offset, offset)
        self._prefix = section.source[self._span.start : offset]
        """The text of the current token up to the cursor."""
        self._is_incomplete = False
        """Whether the items depend on the prefix, so that the editor must ask again as it grows."""

    def completions(self) -> CompletionList | None:
        current, span = self._current, self._span
        if current and current.kind in (TokenKind.COMMENT, TokenKind.INTEGER):
            return None
        items = list(self._items())
        if current and current.kind is TokenKind.STRING:
            items = [item for item in items if item.semantic_type is SemanticType.LABEL]
            if current.is_unclosed:
                span = Span(span.start, self._offset)
        return CompletionList(span, items, self._is_incomplete)

    def _items(self) -> Iterable[CompletionItem]:
        if not self._preceding:
            return _keyword_items(SECTION_KEYWORDS)
        previous = self._preceding[-1]
        if self._section.is_lexicon:
            return self._lexicon_items(previous)
        if chart := self._section.chart:
            return self._chart_items(chart, previous)
        if previous.text == ":":
            return _keyword_items(TypeKind)
        if previous.text == "=":
            return _keyword_items(["STRING"])
        return _keyword_items(SECTION_KEYWORDS) if self._is_after_statement(previous) else ()

    def _is_after_statement(self, previous: ScslToken) -> bool:
        """Return whether the token before the cursor can end a declaration or an entry."""
        may_end = (
            previous.text in (")", "*", "STRING", "INTEGER") or previous.kind is TokenKind.STRING
        )
        return may_end and self._are_brackets_closed()

    def _are_brackets_closed(self) -> bool:
        texts = [token.text for token in self._preceding]
        return texts.count("(") <= texts.count(")")

    def _parse_with_placeholder(self) -> Sequence[Statement]:
        source = self._section.source
        end = self._offset if self._current and self._current.is_unclosed else self._span.end
        patched = f"{source[: self._span.start]} {_PLACEHOLDER} {source[end:]}"
        return Section(self._section.keyword, patched).syntax.statements

    def _placeholder_ancestors(
        self, expressions: Iterable[Expression | None]
    ) -> list[Expression] | None:
        """Return the expressions around the placeholder, outermost first, if it is in any."""
        for expression in expressions:
            if expression is None:
                continue
            *ancestors, innermost = expressions_at(expression, self._span.start + 1) or [expression]
            if isinstance(innermost, Call) and innermost.name.text == _PLACEHOLDER:
                return ancestors
        return None

    # The lexicon

    def _lexicon_items(self, previous: ScslToken) -> Iterable[CompletionItem]:
        if previous.text == ":":
            return self._value_items(self._declarations.label)
        for entry in self._parse_with_placeholder():
            if not isinstance(entry, EntrySyntax):
                continue
            if (ancestors := self._placeholder_ancestors(entry.decoration)) is None:
                continue
            siblings = subexpressions(ancestors[-1]) if ancestors else entry.decoration
            return [
                item
                for decoration in self._declarations.decorations.values()
                if (attribute := _follow_calls(decoration, ancestors))
                for item in self._value_items(attribute, siblings)
            ]
        if previous.text != "LEXICON" and not self._is_after_statement(previous):
            return ()
        new_entry = CompletionItem(
            "entry", SemanticType.STRING, '"word" : (…)', snippet='"$1" : ($2)'
        )
        return [new_entry, *_keyword_items(SECTION_KEYWORDS)]

    # Charts

    def _chart_items(self, chart: ChartSyntax, previous: ScslToken) -> Iterable[CompletionItem]:
        """Return the completions in a chart, which depend on the clause that the cursor is in."""
        keywords = [token.text for token in self._preceding if token.text in CLAUSE_KEYWORDS]
        if not keywords:
            return _keyword_items(["TREE"]) if previous.text != "CHART" else ()
        clause = keywords[-1]
        if clause == "CONSTRAINTS":
            return self._constraint_items(chart)
        if previous.text in (clause, "(", ",", "^"):
            return self._pattern_items(chart, clause)
        if not self._are_brackets_closed():
            return ()
        later = CLAUSE_KEYWORDS[CLAUSE_KEYWORDS.index(clause) + 1 :]
        missing = [keyword for keyword in later if keyword not in chart.clauses]
        return _keyword_items(["FOREST"] if "FOREST" in missing else [*missing, *SECTION_KEYWORDS])

    def _pattern_items(self, chart: ChartSyntax, clause: str) -> Iterator[CompletionItem]:
        """Yield the designators that the other part has and this one lacks, then fresh ones."""
        this_part: list[PatternSyntax] = []
        other_part: list[PatternSyntax] = []
        if clause == "TREE":
            this_part, other_part = chart.tree_patterns, chart.forest_patterns
        elif clause == "FOREST":
            this_part, other_part = chart.forest_patterns, chart.tree_patterns
        present = {
            pattern.designator.name
            for pattern in this_part
            if pattern.designator.span != self._span
        }
        for pattern in other_part:
            name = pattern.designator.name
            if name not in present and name[1:]:
                detail = describe_parts(name, chart)
                yield CompletionItem(name + pattern.quantifier, SemanticType.VARIABLE, detail)
        # `@n` and `$n` in the tree part must come from the forest. So once there is a forest, the
        # only fresh designator to offer there is a node.
        sigils = ["."] if clause == "TREE" and other_part else list(glossary.SIGILS)
        for sigil in sigils:
            name = f"{sigil}{first_unused_number(chart)}"
            yield CompletionItem(name, SemanticType.VARIABLE, "new", glossary.SIGILS[sigil])

    def _constraint_items(self, chart: ChartSyntax) -> Iterable[CompletionItem]:
        ancestors = self._placeholder_ancestors(
            statement.constraints
            for statement in self._parse_with_placeholder()
            if isinstance(statement, ChartSyntax)
        )
        if ancestors is None:
            # The parser rejected a name at the cursor, so an operator belongs there.
            return self._operator_items(chart)

        calls: list[Call] = []  # The calls between the innermost operation and the cursor.
        while ancestors and not isinstance(ancestors[-1], Operation):
            if isinstance(inner := ancestors.pop(), Call):
                calls.insert(0, inner)
        previous = self._preceding[-1]
        if calls and calls[0].name.text == CORRES:
            return _designator_items(chart, "T" if previous.text == "(" else "F")

        operations = [node for node in ancestors if isinstance(node, Operation)]
        is_operand = bool(operations) and operations[-1].operator.text in _OPERATORS_ON_VALUES
        expected = self._expected_type(operations) if is_operand else None
        if expected and (attribute := _follow_calls(expected, calls)):
            is_whole_operand = not calls and previous.text not in ("{", ",")
            return self._operand_items(attribute, with_attributes=is_whole_operand)
        if calls:
            return self._argument_items(chart, [call.name.text for call in calls])
        return [*self._attribute_items(None), *_keyword_items([] if is_operand else [CORRES])]

    def _expected_type(self, operations: list[Operation]) -> Attribute | None:
        """Return the operand type of the innermost operation for which it can be inferred."""
        for operation in reversed(operations):
            is_on_values = operation.operator.text in _OPERATORS_ON_VALUES
            if is_on_values and (expected := infer_operand_type(operation, self._declarations)):
                return expected
        return None

    def _operand_items(
        self, expected: Attribute, *, with_attributes: bool
    ) -> Iterator[CompletionItem]:
        """Yield the values of a type, and with `with_attributes` the attributes of that type.

        Attributes are offered only once a letter has been typed, or if there are no values.
        """
        value_items = list(self._value_items(expected))
        yield from value_items
        if with_attributes:
            self._is_incomplete = True
            for item in self._attribute_items(expected):
                if item.label.startswith(self._prefix) and (self._prefix or not value_items):
                    yield item

    def _argument_items(self, chart: ChartSyntax, names: list[str]) -> Iterator[CompletionItem]:
        """Yield what can go inside `name(…)`: the names that disambiguate it, and designators."""
        attributes = self._declarations.resolve(names)
        if len(attributes) > 1:
            for attribute in attributes:
                if further := self._declarations.shortest_names(attribute)[len(names) :]:
                    name = further[0]
                    yield CompletionItem(name, SemanticType.ATTRIBUTE, snippet=f"{name}($1)")
        initial = self._prefix[:1]
        yield from _designator_items(chart, initial if initial in ("T", "A", "F") else "")

    def _operator_items(self, chart: ChartSyntax) -> Iterator[CompletionItem]:
        """Yield comparisons after a term, and connectives after a complete condition."""
        previous = self._preceding[-1]
        enclosing = expressions_at(chart.constraints, previous.start) if chart.constraints else []
        is_in_comparison = any(
            isinstance(node, Operation) and node.operator.text in COMPARISONS for node in enclosing
        )
        call = next((node for node in enclosing if isinstance(node, Call)), None)
        attribute = infer_type(call, self._declarations) if call else None
        for_type = _OPERATORS_BY_KIND.get(attribute.kind, ()) if attribute else ()

        is_complete = is_in_comparison or call is None or call.name.text == CORRES
        if is_complete:
            calculations = (operator for operator in for_type if operator in CALCULATIONS)
            operators = (*_CONNECTIVES, *calculations)
        else:
            operators = for_type or ("=", "^=", "IN")
        meanings = glossary.CONNECTIVES | glossary.OPERATORS
        for operator in operators:
            yield CompletionItem(operator, SemanticType.OPERATOR, "", meanings[operator])
        if is_complete and self._are_brackets_closed() and self._is_on_line_after_section():
            yield from _keyword_items(SECTION_KEYWORDS)

    def _is_on_line_after_section(self) -> bool:
        """Return whether the cursor starts a line, and the rest of its section is empty."""
        gap = self._section.source[self._preceding[-1].end : self._span.start]
        rest = (token for token in self._section.tokens() if token.start >= self._span.end)
        return bool(LINE_END.search(gap)) and all(token.kind is TokenKind.COMMENT for token in rest)

    # Attributes and values

    def _attribute_items(self, comparable_to: Attribute | None) -> Iterator[CompletionItem]:
        for attribute in chain.from_iterable(self._declarations.attributes.values()):
            if comparable_to is None or attribute.is_comparable(comparable_to):
                names = self._declarations.shortest_names(attribute)
                label = "(".join(names) + ")" * (len(names) - 1)
                snippet = "(".join([*names, "$1"]) + ")" * len(names)
                documentation = describe_attribute(attribute)
                yield CompletionItem(
                    label, SemanticType.ATTRIBUTE, attribute.type_text, documentation, snippet
                )

    def _value_items(
        self, attribute: Attribute, siblings: Sequence[Expression] = ()
    ) -> Iterator[CompletionItem]:
        """Yield the values of an attribute, except those that are among `siblings` already."""
        if attribute.is_label:
            self._is_incomplete = True
            for label in dict.fromkeys([*attribute.listed_labels, *self._labels_in_use()]):
                yield CompletionItem(quote(label), SemanticType.LABEL, "label")
        present = {sibling.name.text for sibling in siblings if isinstance(sibling, Call)}
        for name, member in attribute.members.items():
            if name not in present:
                is_attribute = member.kind is not None and attribute.kind is TypeKind.SET
                yield CompletionItem(
                    name,
                    SemanticType.ATTRIBUTE if is_attribute else SemanticType.VALUE,
                    f"in {attribute.name}",
                    describe_attribute(member),
                    f"{name}($1)" if is_attribute else None,
                )

    def _labels_in_use(self) -> list[str]:
        """Return the labels that charts and entries define, and that begin with the prefix."""
        prefix = self._prefix.lstrip('"')
        labels = dict.fromkeys(
            label
            for source in self._specification.sources
            for label in source.defined_names(symbols.LABEL, source.text.span)
            if label.startswith(prefix)
        )
        # The labels of phrases, which are customarily in capitals, come before those of words.
        return sorted(labels, key=str.islower)[:MAX_COMPLETIONS]


def _is_being_typed(token: ScslToken, offset: int) -> bool:
    if token.kind is TokenKind.STRING and not token.is_unclosed:
        return offset < token.end
    return offset <= token.end and token.kind is not TokenKind.PUNCTUATION


def _follow_calls(attribute: Attribute, nested: Sequence[Expression]) -> Attribute | None:
    """Return the member of an attribute that nested calls such as `cat(noun(…))` lead to."""
    for node in nested:
        if isinstance(node, Call):
            if node.name.text not in attribute.members:
                return None
            attribute = attribute.members[node.name.text]
    return attribute


def _keyword_items(keywords: Iterable[str]) -> list[CompletionItem]:
    return [
        CompletionItem(
            str(keyword),
            SemanticType.KEYWORD,
            "",
            glossary.KEYWORDS[keyword],
            _SNIPPETS.get(keyword),
        )
        for keyword in keywords
    ]


def _designator_items(chart: ChartSyntax, prefix: str) -> list[CompletionItem]:
    """Return the designators that have attributes, in the part that a prefix names or in any."""
    tree = chart.tree_patterns
    patterns = {"T": tree, "A": tree, "F": chart.forest_patterns}.get(prefix, chart.patterns)
    names = {pattern.designator.name for pattern in patterns}
    return [
        CompletionItem(
            prefix + name,
            SemanticType.VARIABLE,
            describe_parts(name, chart),
            glossary.SIGILS[name[0]],
        )
        for name in sorted(names, key=lambda name: (len(name), name[1:], name))
        if name[0] != "$" and name[1:]
    ]
