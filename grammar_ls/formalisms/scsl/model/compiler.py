"""Compiles the syntax tree of a chart, which is SCSL's word for a rule, to a `Chart`.

A chart matches its *forest*, a sequence of patterns, and builds its *tree part*. It may also have
*contexts*, which are patterns for what surrounds its words. Variables called *designators* name the
nodes (`.1`), trees (`@2`) and sequences of trees (`$3`). In a constraint, the prefix `F` or `T`
says which of the two parts is meant. A pattern with a quantifier forms a *group* of repetitions.

The compiler finds the *counterpart* of each node of the tree part: the forest node that it is a
copy of, by sharing its designator or through a `CORRES` constraint. A node without one is *new*.
The compiler also decides which part each unprefixed designator refers to, and attaches the
constraints on a single forest node to that node's pattern as *conditions*, which prune matches
early. It checks that the forest and the constraints determine the label of every new node, and how
many times it is built.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from grammar_ls.formalisms.scsl.formats.nodes import (
    ChartSyntax,
    Designator,
    ElementSyntax,
    Name,
    Part,
    PatternSyntax,
    StringLiteral,
    split_conjunction,
)
from grammar_ls.formalisms.scsl.formats.tokens import quote
from grammar_ls.formalisms.scsl.model import formulas
from grammar_ls.formalisms.scsl.model.charts import (
    Chart,
    Conjunct,
    ForestElement,
    Groups,
    TreePattern,
    TreeTemplate,
    group_designator,
    group_name,
)
from grammar_ls.formalisms.scsl.model.constraints import ConstraintCompiler
from grammar_ls.formalisms.scsl.model.formulas import (
    AbsentNodeError,
    AttributeRef,
    Comparison,
    Correspondence,
    Formula,
)
from grammar_ls.formalisms.scsl.model.literals import LiteralCompiler
from grammar_ls.formalisms.scsl.model.values import EMPTY, Fields, Value
from grammar_ls.formalisms.scsl.model.well_formedness import check_patterns
from grammar_ls.text.diagnostics import Severity, error, warning
from grammar_ls.text.spans import Edit, Span

# These errors leave every designator and attribute resolved, so the remaining checks can be made.
_RECOVERABLE_ERRORS = ("unknown-value", "unknown-label", "two-values", "empty-forest", "empty-word")


def compile_chart(
    syntax: ChartSyntax, source: str, constraints: ConstraintCompiler, *, has_syntax_errors: bool
) -> Chart | None:
    """Return the compiled chart, or `None` if it has errors.

    `source` is the chart's text. Errors and warnings go to `constraints.literals.diagnostics`.
    """
    literals = constraints.literals
    literals.diagnostics += check_patterns(syntax)
    conjuncts = [
        Conjunct(constraints.compile_formula(expression), expression.span)
        for expression in split_conjunction(syntax.constraints)
    ]
    if has_syntax_errors or syntax.name is None or syntax.tree is None:
        return None
    if any(diagnostic.code not in _RECOVERABLE_ERRORS for diagnostic in literals.diagnostics):
        return None
    chart = _ChartCompiler(syntax, conjuncts, literals).compile(syntax.name, syntax.tree, source)
    has_errors = any(diagnostic.severity is Severity.ERROR for diagnostic in literals.diagnostics)
    return None if has_errors else chart


class _ChartCompiler:
    """The state of the compilation of one chart whose names are all resolved."""

    def __init__(
        self, syntax: ChartSyntax, conjuncts: list[Conjunct], literals: LiteralCompiler
    ) -> None:
        self._syntax = syntax
        self._literals = literals
        self._tree = {pattern.designator.name: pattern for pattern in syntax.tree_patterns}
        self._forest = {pattern.designator.name: pattern for pattern in syntax.forest_patterns}
        self._context = {pattern.designator.name for pattern in syntax.context_patterns}

        self._groups: dict[tuple[Part, str], Groups] = {}
        for element in syntax.elements:
            if isinstance(element.body, PatternSyntax):
                self._record_groups(element.body, (), is_negated=element.is_negated)

        self._counterparts = {name: name for name in self._tree if name in self._forest}
        self._optional_correspondences: list[Correspondence] = []
        self._written_fields: dict[str, Fields] = defaultdict(frozenset)
        self._conditions: dict[str, list[Conjunct]] = defaultdict(list)
        """The constraints on one node of the forest or of a context, by its designator."""
        self._constraints: list[Conjunct] = []
        """The constraints that are left for the solver."""
        for conjunct in self._expand_unprefixed(self._extract_correspondences(conjuncts)):
            self._classify(conjunct)

    def compile(self, name: Name, tree: PatternSyntax, source: str) -> Chart:
        template = self._compile_template(tree, ())
        self._check_root(tree, template)
        self._check_labels()
        # This must come first, because compiling a negated context removes some constraints.
        read_fields = self._find_read_fields(tree.designator.name)
        left_context = self._compile_elements(self._syntax.left_context)
        right_context = self._compile_elements(self._syntax.right_context)

        constraints, context_constraints = [], []
        for conjunct in self._constraints:
            if self._context.isdisjoint(conjunct.designators):
                constraints.append(conjunct)
            else:
                context_constraints.append(conjunct)
        return Chart(
            name=name.text,
            name_span=name.span,
            span=self._syntax.span,
            source=source,
            tree=template,
            forest=self._compile_elements(self._syntax.forest),
            left_context=left_context,
            right_context=right_context,
            constraints=constraints,
            context_constraints=context_constraints,
            counterparts=self._counterparts,
            optional_correspondences=self._optional_correspondences,
            groups=self._groups,
            read_fields=read_fields,
            written_fields=dict(self._written_fields),
        )

    def _record_groups(
        self, pattern: PatternSyntax, enclosing: Groups, *, is_negated: bool = False
    ) -> None:
        """Record the groups that enclose each designator of a forest or context pattern."""
        name = pattern.designator.name
        forms_group = _effective_quantifier(pattern) and not is_negated
        groups = (*enclosing, group_name(name)) if forms_group else enclosing
        self._groups[Part.FOREST, name] = groups
        for child in pattern.children:
            self._record_groups(child, groups)

    # Correspondences

    def _extract_correspondences(self, conjuncts: list[Conjunct]) -> list[Conjunct]:
        """Record every `CORRES`, and return the conjuncts that are not just a `CORRES`."""
        declared: dict[str, str] = {}
        remaining = []
        for conjunct in conjuncts:
            formula = conjunct.formula
            if isinstance(formula, Correspondence):
                first = declared.setdefault(formula.tree, formula.forest)
                if first != formula.forest:
                    message = f"{formula.tree} can be a copy of only one node, and copies {first}"
                    self._literals.report_error("bad-corres", conjunct.span, message)
                self._counterparts[formula.tree] = formula.forest
                continue
            for atom in formulas.atoms(formula):
                if isinstance(atom, Correspondence):
                    self._record_optional_correspondence(atom, conjunct.span)
            remaining.append(conjunct)
        return remaining

    def _record_optional_correspondence(self, correspondence: Correspondence, span: Span) -> None:
        forest_node = correspondence.forest
        if self._groups[Part.FOREST, forest_node]:
            message = f"{forest_node} is optional or iterated, so its CORRES must always hold"
            self._literals.report_error("bad-corres", span, message)
        if correspondence not in self._optional_correspondences:
            self._optional_correspondences.append(correspondence)

    def _possible_counterparts(self, designator: str) -> list[str]:
        """Return the forest nodes of which a node of the tree part may start as a copy."""
        default = [self._counterparts[designator]] if designator in self._counterparts else []
        optional = [
            correspondence.forest
            for correspondence in self._optional_correspondences
            if correspondence.tree == designator
        ]
        return default + optional

    # Unprefixed designators

    def _expand_unprefixed(self, conjuncts: list[Conjunct]) -> Iterator[Conjunct]:
        """Yield each constraint as it applies to the forest part, and again for the tree part.

        The version for the tree part is left out as long as the nodes that it reads are unchanged
        copies, since it would only repeat the version for the forest. Adding a version for the tree
        part can make more fields writable, so this is iterated to a fixed point.
        """
        tree_versions: dict[Conjunct, Formula] = {}
        for conjunct in conjuncts:
            on_forest = self._with_default_part(conjunct.formula, Part.FOREST)
            on_tree = self._with_default_part(conjunct.formula, Part.TREE)
            if on_tree != on_forest:
                tree_versions[conjunct] = on_tree
            self._record_written_fields(on_forest)
            yield Conjunct(on_forest, conjunct.span)

        while needed := list(filter(self._may_differ_between_parts, tree_versions)):
            for conjunct in needed:
                on_tree = tree_versions.pop(conjunct)
                self._record_written_fields(on_tree)
                yield Conjunct(on_tree, conjunct.span)

    def _with_default_part(self, formula: Formula, default: Part) -> Formula:
        """Give each unprefixed designator its part, which is `default` if both parts have it."""

        def with_part(reference: AttributeRef) -> AttributeRef:
            name = reference.designator
            if reference.part:
                return reference
            if self._is_in_both_parts(name):
                return AttributeRef(default, name, reference.attribute)
            part = Part.TREE if name in self._tree else Part.FOREST
            return AttributeRef(part, name, reference.attribute)

        return formulas.substitute(formula, with_part)

    def _is_in_both_parts(self, designator: str) -> bool:
        return designator in self._tree and designator in self._forest

    def _may_differ_between_parts(self, conjunct: Conjunct) -> bool:
        """Return whether a constraint reads an attribute that may differ between the two parts."""
        for reference in conjunct.references:
            name = reference.designator
            if reference.part or not self._is_in_both_parts(name):
                continue
            if (
                self._counterparts[name] != name
                or any(optional.tree == name for optional in self._optional_correspondences)
                or not self._written_fields.get(name, EMPTY).isdisjoint(reference.attribute.fields)
            ):
                return True
        return False

    def _record_written_fields(self, formula: Formula) -> None:
        for target in formulas.assignment_targets(formula):
            if target.part is Part.TREE:
                self._written_fields[target.designator] |= target.attribute.fields

    # Constraints

    def _classify(self, conjunct: Conjunct) -> None:
        """Store a constraint as the condition of a pattern, for the solver, or as both."""
        formula = conjunct.formula
        nodes = {(reference.part, reference.designator) for reference in conjunct.references}
        has_corres = any(isinstance(atom, Correspondence) for atom in formulas.atoms(formula))
        if len(nodes) == 1 and not has_corres:
            part, name = nodes.pop()
            if part is Part.FOREST:
                self._conditions[name].append(conjunct)
                # A pattern's conditions are not tested where its node is absent. So if the node
                # can be absent and the constraint is then false, the solver needs it too.
                if not self._groups[part, name] or formulas.holds(formula, _raise_absent):
                    return
        self._constraints.append(conjunct)

    def _find_read_fields(self, root: str) -> dict[str, Fields]:
        """Return the fields of each forest or context node on which the solver's result depends.

        A field is a node's label or one of its top-level attributes. `root` is the designator of
        the tree part's root.
        """
        read_fields: dict[str, Fields] = defaultdict(frozenset)
        for conjunct in self._constraints:
            for reference in conjunct.references:
                names = [reference.designator]
                if reference.part is Part.TREE:
                    names = self._possible_counterparts(reference.designator)
                for name in names:
                    read_fields[name] |= reference.attribute.fields
        # Other charts can test any field of the root, so all fields of its counterpart count.
        for name in self._possible_counterparts(root):
            read_fields[name] = self._literals.declarations.fields
        return dict(read_fields)

    def _check_labels(self) -> None:
        """Report each node of the tree part that gets no label, by copying or by assignment."""
        labelled = {name for name in self._tree if self._possible_counterparts(name)}
        assignments = [
            assignment
            for conjunct in self._constraints
            for assignment in formulas.assignments(conjunct.formula)
        ]
        while True:
            reached = {name for rule in assignments for name in _nodes_labelled_by(rule, labelled)}
            if reached <= labelled:
                break
            labelled |= reached
        for name, pattern in self._tree.items():
            if name not in labelled:
                self._report_unlabelled(pattern.designator)

    def _report_unlabelled(self, designator: Designator) -> None:
        declarations = self._literals.declarations
        access = f"{declarations.label.name}({designator.name})"
        message = (
            f"nothing decides the label of the new node {designator.name}: "
            f'write {access} = "…", or make it a copy of a forest node with CORRES'
        )
        diagnostic = error("undecided-label", designator.span, message)
        if declarations.declares_label and self._syntax.name:
            listed = declarations.label.listed_labels
            label = quote(listed[0] if listed else self._syntax.name.text)
            if clause := self._syntax.clauses.get("CONSTRAINTS"):
                offset, text = clause.start + len("CONSTRAINTS"), f" {access} = {label} &"
            else:
                offset, text = self._syntax.span.end, f" CONSTRAINTS {access} = {label}"
            diagnostic = diagnostic.with_fix(f"Label it {label}", Edit(Span(offset, offset), text))
        self._literals.diagnostics.append(diagnostic)

    # The forest and the contexts

    def _compile_elements(self, elements: Sequence[ElementSyntax]) -> list[ForestElement]:
        """Compile a forest or a context. A quoted string gives one element for each word."""
        compiled = []
        for element in elements:
            body = element.body
            span = element.negated_span or body.span
            if isinstance(body, StringLiteral):
                words = body.text.split()
                compiled += [ForestElement(word, span, element.is_negated) for word in words]
            elif element.is_negated:
                pattern = replace(self._compile_pattern(body), quantifier="")
                constraints = self._take_constraints_on(body)
                compiled.append(
                    ForestElement(pattern, span, is_negated=True, negated_constraints=constraints)
                )
            else:
                compiled.append(ForestElement(self._compile_pattern(body), span))
        return compiled

    def _take_constraints_on(self, negated: PatternSyntax) -> list[Conjunct]:
        """Remove and return the solver's constraints that mention a negated pattern."""
        names = {pattern.designator.name for pattern in negated.walk()}
        taken = [conjunct for conjunct in self._constraints if names & conjunct.designators]
        self._constraints = [conjunct for conjunct in self._constraints if conjunct not in taken]
        return taken

    def _compile_pattern(self, pattern: PatternSyntax) -> TreePattern:
        name, quantifier = pattern.designator.name, _effective_quantifier(pattern)
        children = [self._compile_pattern(child) for child in pattern.children]
        return TreePattern(name, quantifier, children, self._conditions[name], pattern.span)

    # The tree part

    def _compile_template(self, pattern: PatternSyntax, enclosing: Groups) -> TreeTemplate:
        """Compile a pattern of the tree part, given the groups over which its ancestors iterate."""
        name = pattern.designator.name
        is_new = name not in self._counterparts
        if is_new and pattern.quantifier in ("*", "+"):
            groups = self._first_group_below(pattern, enclosing)
        else:
            groups = self._groups_of_counterparts(name)
        loops = tuple(group for group in groups if group not in enclosing)
        self._groups[Part.TREE, name] = (*enclosing, *loops) if is_new else groups
        if is_new:
            self._check_quantifier_of_new_node(pattern, loops)
        else:
            self._check_quantifier_of_copy(pattern, loops)

        enclosing = (*enclosing, *loops)
        children = [self._compile_template(child, enclosing) for child in pattern.children]
        return TreeTemplate(
            name, loops, children, needs_children=is_new and pattern.quantifier == "?"
        )

    def _groups_of_counterparts(self, designator: str) -> Groups:
        """Return the forest's groups that enclose what a designator of the tree part copies."""
        names = [designator] if designator[0] != "." else []
        names += self._possible_counterparts(designator)
        groups = (group for name in names for group in self._groups[Part.FOREST, name])
        return tuple(dict.fromkeys(groups))

    def _first_group_below(self, pattern: PatternSyntax, enclosing: Groups) -> Groups:
        """Return the group over which a new node with `*` or `+` iterates, if there is one."""
        for inner in pattern.walk():
            for group in self._groups_of_counterparts(inner.designator.name):
                if group not in enclosing and group[0] != "$":
                    return (group,)
        return ()

    def _check_quantifier_of_new_node(self, pattern: PatternSyntax, loops: Groups) -> None:
        """Report a new node that has a quantifier if nothing decides how often it is built."""
        is_count_decided = pattern.children if pattern.quantifier == "?" else loops
        if pattern.quantifier and not is_count_decided:
            name = pattern.designator.name
            message = f"nothing in the forest decides how many times {name} is built"
            self._literals.report_error("undecided-count", pattern.designator.span, message)

    def _check_quantifier_of_copy(self, pattern: PatternSyntax, loops: Groups) -> None:
        """Warn if a copied node's quantifier does not say how often the forest can match it."""
        name, span = pattern.designator.name, pattern.designator.span
        quantifiers = set(map(self._quantifier_of_group, loops))
        expected = "*" if len(quantifiers) > 1 else next(iter(quantifiers), "")
        if pattern.quantifier != expected and name[0] != "$" and pattern is not self._syntax.tree:
            message = (
                f"{name} is built as often as the forest matches it, whatever its mark is here"
            )
            span_with_quantifier = Span(span.start, span.end + len(pattern.quantifier))
            diagnostic = warning("mismatched-mark", span_with_quantifier, message)
            self._literals.diagnostics.append(diagnostic.with_correction(name + expected))

    def _check_root(self, tree: PatternSyntax, template: TreeTemplate) -> None:
        """Report a tree part whose root would be built more than once."""
        if any(self._quantifier_of_group(group) != "?" for group in template.loops):
            message = "the tree part must be one tree, but this can be any number of trees"
            self._literals.report_error("bad-root", tree.designator.span, message)

    def _quantifier_of_group(self, group: str) -> str:
        return _effective_quantifier(self._forest[group_designator(group)])


def _effective_quantifier(pattern: PatternSyntax) -> str:
    """Return a pattern's quantifier, which for `$n` is implicitly `*`."""
    return "*" if pattern.designator.name[0] == "$" else pattern.quantifier


def _raise_absent(reference: AttributeRef) -> Value:
    """Raise `AbsentNodeError`. As a valuation, this says that every node is absent."""
    raise AbsentNodeError


def _nodes_labelled_by(assignment: Comparison, labelled: set[str]) -> list[str]:
    """Return the nodes of the tree part that get a label from an assignment.

    An equation between the labels of two such nodes gives them one only if either is `labelled`.
    """
    nodes = [
        side.designator
        for side in (assignment.left, assignment.right)
        if isinstance(side, AttributeRef) and side.part is Part.TREE and side.attribute.is_label
    ]
    return nodes if len(nodes) == 1 or not labelled.isdisjoint(nodes) else []
