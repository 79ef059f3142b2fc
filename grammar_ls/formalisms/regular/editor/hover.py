"""The hover of an expression in a regular grammar: its textbook notation, and example matches.

The examples are found by compiling the expression, or by walking the transducer that it imports
from another tool. In this module, `owner` is the definition (a macro, a function or a pattern) that
contains the expression.
"""

from itertools import islice
from operator import attrgetter

from grammar_ls.automata.words import shortest_words
from grammar_ls.core.capabilities import Lookup
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.document import Files
from grammar_ls.core.features import Hover, code_block
from grammar_ls.errors import GrammarLsError, LimitError
from grammar_ls.formalisms.regular.formats.compiled.dispatch import detect_format
from grammar_ls.formalisms.regular.formats.compiled.text_format import header_path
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
from grammar_ls.formalisms.regular.runtime.compiler.compilation import EDITOR_LIMITS, Compilation
from grammar_ls.formalisms.regular.runtime.compiler.terms import needs_openfst
from grammar_ls.formalisms.regular.runtime.grammar import RegularGrammar
from grammar_ls.formalisms.regular.runtime.imported_grammar import ImportedGrammar, open_compiled

MAX_EXAMPLES = 5
MAX_SHOWN_LENGTH = 600
_SEARCH_SECONDS = 3.0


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
    """Return the shortest strings that an expression matches, or `None` if that needs OpenFst."""
    if expression.operator == "COMPILED" and not expression.text("database"):
        path = owner.source.resolve_file_name(expression.text())
        files = files.for_grammar(owner.source.path, EDITOR_LIMITS)
        if detect_format(path, files) == "text" and not files.exists(header_path(path)):
            grammar = open_compiled(path, files)
            if isinstance(grammar, ImportedGrammar):
                return _find_imported_examples(grammar)

    compilation = Compilation(owner.source, files, in_editor=True)
    with compilation.working_on(owner):
        term = compilation.expander.expand(expression, owner, arguments=())
    if needs_openfst(term):
        return None
    # With `ALPHABET` set to `used`, Σ is the characters of all the patterns, so expand them too.
    patterns = owner.source.patterns if owner.source.settings.alphabet == "used" else []
    compilation.build_alphabet([term, *map(compilation.expand, patterns)])
    built = compilation.build(owner, term)
    words = map(compilation.sample_input, shortest_words(built.acceptor, MAX_EXAMPLES))
    if not built.pattern.rewrites:
        return list(map(_quote, words))
    grammar = RegularGrammar(owner.source.path, files, compilation.merge([built]))
    return [_format_example(grammar.lookup(word)) for word in words]


def _find_imported_examples(grammar: ImportedGrammar) -> list[str]:
    inputs = grammar.debugger.generate_sentences(Deadline(_SEARCH_SECONDS, ""))
    lookups = filter(attrgetter("outputs"), map(grammar.lookup, inputs))
    examples: list[str] = []
    try:
        examples.extend(map(_format_example, islice(lookups, MAX_EXAMPLES)))
    except LimitError:
        if not examples:
            raise
    return examples


def _format_example(lookup: Lookup) -> str:
    """Return an input with its lightest output, or by itself if that is the same."""
    outputs = [text for text, _ in lookup.outputs[:1] if text != lookup.input]
    return " → ".join(map(_quote, [lookup.input, *outputs]))


def _quote(text: str) -> str:
    return quote(text[:MAX_SHOWN_LENGTH])
