"""Definitions as trees of their operators, and a compiled grammar as its automaton."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from grammar_ls.formalisms.regular.compiler.compiled import Compiled
from grammar_ls.formalisms.regular.editor.gestures import operators, parts_of, takes_text
from grammar_ls.formalisms.regular.model.characters import (
    BUILT_IN,
    UNICODE,
    Characters,
    built_in,
    difference,
    size,
    united,
)
from grammar_ls.formalisms.regular.model.notation import notation
from grammar_ls.formalisms.regular.model.reading import read_expression
from grammar_ls.formalisms.regular.model.source import RegularSource
from grammar_ls.language.document import Files
from grammar_ls.language.pictures import Branch, Diagram, Edge, Form, Grove, Picture, Row, Vertex
from grammar_ls.markup.nodes import Node
from grammar_ls.text.spans import Location

MOST_DEFINITIONS = 100
MOST_OPERANDS = 40
MOST_STATES = 500
MOST_RANGES = 6


def expressions(source: RegularSource, files: Files) -> Picture:
    homes = [each for each in source.definitions if each.definition.element != "TYPE"]
    figures = []
    for home in homes[:MOST_DEFINITIONS]:
        node = source.node_at(home.offset)
        trees = [_branch(each, source) for each in parts_of(node)] if node else []
        figures.append(Grove(f"{home.definition.element.lower()} {home.name}", [trees]))
    notes = [f"these are the first {len(figures)} definitions"] if len(homes) > len(figures) else []
    return Picture(figures, notes, "expression", operators(source, files))


def _branch(node: Node, source: RegularSource) -> Branch:
    expression, parts = read_expression(node), parts_of(node)
    values = [value.text for key, value in expression.values.items() if key != "xml:space"]
    children = [_branch(each, source) for each in parts[:MOST_OPERANDS]]
    if len(parts) > MOST_OPERANDS:
        children.append(Branch(f"… {len(parts) - MOST_OPERANDS} more"))
    is_operator = bool(parts) or node.name in ("UNION", "CONCAT", "REWRITE")
    label = node.name if is_operator else notation(expression)
    notes = [" – ".join(values)] if is_operator and values else []
    if node.parent and node.parent.name in ("FROM", "TO", "LEFT", "RIGHT"):
        notes.append(node.parent.name.lower())
    return Branch(
        label,
        children,
        notes,
        str(node.start),
        Location(source.path, node.span),
        is_word=node.name == "STRING",
        data={"operator": node.name, **({"content": "-".join(values)} if takes_text(node) else {})},
    )


def automaton(compiled: Compiled, title: str) -> Picture:
    """States are numbered as they are reached, so the first ones are those near the beginning."""
    numbers = {0: 0}
    order = [0]
    vertices, edges = [], []
    for state in islice(order, MOST_STATES):
        names = ", ".join(
            compiled.patterns[each].name for each in compiled.accepting.get(state, ())
        )
        form = Form.FINAL_STATE if names else Form.STATE
        name = str(numbers[state])
        caption = names if len(compiled.patterns) > 1 else ""
        vertices.append(Vertex(name, form, [Row(name)], caption, is_initial=not state))
        alike: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for symbol, target in compiled.transitions[state].items():
            alike[target] += compiled.classes.sets[ord(symbol)]
        for target, ranges in alike.items():
            if target not in numbers:
                numbers[target] = len(order)
                order.append(target)
            edges.append(Edge(name, str(numbers[target]), _label(united(ranges), compiled)))
    return Picture([Diagram(title, vertices, edges)])


def _label(members: Characters, compiled: Compiled) -> str:
    if compiled.features:
        return compiled.features.describe_values(members)
    # A large set is easier to read as what it lacks of one that has a name.
    for name in (*BUILT_IN, "Σ") if len(members) > MOST_RANGES or size(members) > 1000 else ():
        whole = built_in(name) if name in BUILT_IN else UNICODE
        if not difference(members, whole) and size(members) > size(whole) / 2:
            lacking = difference(whole, members)
            if len(lacking) <= MOST_RANGES or name == "Σ":
                return f"{name} − {_label(lacking, compiled)}" if lacking else name
    written = "".join(_ranges(members))
    return written if size(members) == 1 else f"[{written}]"


def _ranges(members: Characters) -> Iterator[str]:
    def spelt(code: int) -> str:
        character = chr(code)
        return (
            "␣"
            if character == " "
            else character
            if character.isprintable()
            else ascii(character)[1:-1]
        )

    for start, end in members[:MOST_RANGES]:
        dash = "-" if end - start > 2 else ""
        yield spelt(start) + (dash + spelt(end - 1) if end - start > 1 else "")
    if len(members) > MOST_RANGES:
        yield "…"
