"""The hover of an expression in a regular grammar: its textbook notation, and example matches.

The examples are found by compiling the expression to a DFA. In this module, `owner` is the
definition (a macro, a function or a pattern) that contains the expression.
"""

from grammar_ls.automata.words import shortest_words
from grammar_ls.core.document import Files
from grammar_ls.core.features import Hover, code_block
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.regular.formats.source.parsed_document import (
    LocatedDefinition,
    ParsedRegularDocument,
)
from grammar_ls.formalisms.regular.formats.source.reader import (
    inheriting_space,
    read_definition,
    read_expression,
)
from grammar_ls.formalisms.regular.formats.source.scope import Scope
from grammar_ls.formalisms.regular.model.characters import BUILT_IN_MACROS
from grammar_ls.formalisms.regular.model.expressions import OPERATORS, Expression
from grammar_ls.formalisms.regular.model.notation import format_expression, quote
from grammar_ls.formalisms.regular.runtime.compiler.compilation import Compilation
from grammar_ls.formalisms.regular.runtime.compiler.terms import rewrites_input

MAX_EXAMPLES = 5
MAX_SHOWN_LENGTH = 600


def expression_hover(
    source: ParsedRegularDocument, offset: int, files: Files, schema_hover: Hover | None
) -> Hover | None:
    """Describe the innermost expression at an offset, or else the body of the definition there.

    `schema_hover` is the XML schema's documentation of the tag at the offset, which is appended to
    the description. Outside a macro, a function or a pattern, only `schema_hover` is returned.
    """
    node = source.node_at(offset)
    path = node.path_from_root() if node else []
    if node is None or len(path) < 2 or path[1].name not in ("MACRO", "FUNCTION", "PATTERN"):
        return schema_hover
    owner = LocatedDefinition(
        source, path[1].start, path[1].read_cached(inheriting_space(read_definition, path[0]))
    )
    innermost = next((inner for inner in reversed(path[2:]) if inner.name in OPERATORS), None)
    expression = read_expression(innermost) if innermost else owner.definition.body

    paragraphs = [_describe(expression, owner, files)]
    if schema_hover:
        paragraphs.append(schema_hover.markdown)
    if expression.operator == "PRE-DEF":
        name = expression.text()
        if Scope(source, files).get("MACRO", name) is None and name in BUILT_IN_MACROS:
            paragraphs.append(BUILT_IN_MACROS[name].description)
    return Hover(schema_hover.span if schema_hover else node.span, "\n\n".join(paragraphs))


def _describe(expression: Expression, owner: LocatedDefinition, files: Files) -> str:
    notation = format_expression(expression)
    ellipsis = "…" if len(notation) > MAX_SHOWN_LENGTH else ""
    markdown = code_block(notation[:MAX_SHOWN_LENGTH] + ellipsis)
    try:
        examples = _find_examples(expression, owner, files)
    except GrammarLsError:  # The expression is half typed, too large, or uses a parameter.
        return markdown
    if examples is None:
        return markdown
    if not examples:
        return f"{markdown}\n\nIt matches nothing."
    return f"{markdown}\n\nIt matches, for instance:\n{code_block('  '.join(examples))}"


def _find_examples(
    expression: Expression, owner: LocatedDefinition, files: Files
) -> list[str] | None:
    """Return the shortest strings that an expression matches, or `None` for a transducer."""
    compilation = Compilation(owner.source, files, in_editor=True)
    with compilation.working_on(owner):
        term = compilation.expander.expand(expression, owner, arguments=())
    if rewrites_input(term):
        return None
    # With `ALPHABET` set to `used`, Σ is the characters of all the patterns, so expand them too.
    patterns = owner.source.patterns if owner.source.settings.alphabet == "used" else []
    compilation.build_alphabet([term, *map(compilation.expand, patterns)])
    words = shortest_words(compilation.build(owner, term).acceptor, MAX_EXAMPLES)
    return [quote(compilation.sample_input(word)[:MAX_SHOWN_LENGTH]) for word in words]
