"""Draws the automata of a compiled regular grammar as state diagrams.

The merged automaton is the DFA of all the grammar's patterns (named regular expressions). A pattern
that rewrites its input also has a transducer. An arc's symbol stands for a character class or, in a
grammar over tokens, for a set of values of one feature.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import cast

from grammar_ls.core.pictures import Diagram, Edge, Picture, Vertex, VertexRow, VertexShape
from grammar_ls.formalisms.regular.model.characters import (
    BUILT_IN_MACROS,
    UNICODE,
    CharSet,
    built_in_set,
    contains,
    difference,
    merge_ranges,
    singleton,
    size,
)
from grammar_ls.formalisms.regular.runtime.compiled import (
    CompiledGrammar,
    FstLabel,
    Label,
    to_fst_label,
)
from grammar_ls.text.messages import truncate_list

MAX_STATES = 500
MAX_RANGES = 6
"""How many ranges of characters an arc's label lists."""
_LARGE_SET_SIZE = 1000

_Transitions = Sequence[Mapping[Label, int]]


def draw_automaton(compiled: CompiledGrammar, title: str) -> Picture:
    """Draw the merged automaton of all patterns, and the transducer of each rewriting pattern."""
    if len(compiled.patterns) > 1:
        finals = {
            state: ", ".join(compiled.patterns[index].name for index in indices)
            for state, indices in compiled.accepting.items()
        }
    else:
        finals = dict.fromkeys(compiled.accepting, "")
    figures = [_draw_diagram(title, cast(_Transitions, compiled.transitions), finals, compiled)]
    for name, _, transducer, rewrites in compiled.patterns:
        if transducer and rewrites:
            finals = dict.fromkeys(transducer.finals, "")
            figures.append(
                _draw_diagram(f"{name}, as a transducer", transducer.transitions, finals, compiled)
            )
    return Picture(figures)


def _draw_diagram(
    title: str, transitions: _Transitions, finals: Mapping[int, str], compiled: CompiledGrammar
) -> Diagram:
    """Draw one automaton. `finals` gives the caption of each final state.

    States are numbered breadth first, so a diagram that is cut short shows those near the initial
    state. Parallel arcs that differ only in their input are drawn as one.
    """
    numbers = {0: 0}
    queue = [0]
    vertices, edges = [], []
    for state in islice(queue, MAX_STATES):
        shape = VertexShape.FINAL_STATE if state in finals else VertexShape.STATE
        name = str(numbers[state])
        vertices.append(
            Vertex(name, shape, [VertexRow(name)], finals.get(state, ""), is_initial=state == 0)
        )
        parallel_inputs: dict[tuple[int, str], list[tuple[int, int]]] = defaultdict(list)
        for label, target in transitions[state].items():
            fst_label = to_fst_label(label)
            suffix = _format_output_and_weight(fst_label, compiled)
            parallel_inputs[target, suffix] += _class_members(fst_label.input, compiled)
        for (target, suffix), ranges in parallel_inputs.items():
            if target not in numbers:
                numbers[target] = len(queue)
                queue.append(target)
            input_text = _format_set(merge_ranges(ranges), compiled) if ranges else "ε"
            edges.append(Edge(name, str(numbers[target]), input_text + suffix))
    return Diagram(title, vertices, edges)


def _class_members(symbol: str, compiled: CompiledGrammar) -> CharSet:
    return compiled.classes.sets[ord(symbol)] if symbol else ()


def _format_output_and_weight(label: FstLabel, compiled: CompiledGrammar) -> str:
    """Return `:output/weight`, leaving out an output that copies the input and a weight of 0."""
    weight = f"/{label.weight:g}" if label.weight else ""
    if label.output == label.input:
        return weight
    output = _format_set(_class_members(label.output, compiled), compiled) if label.output else "ε"
    return f":{output}{weight}"


def _format_set(char_set: CharSet, compiled: CompiledGrammar) -> str:
    """Return the text of a label that stands for a set of characters, or of feature values."""
    if compiled.token_encoding:
        return compiled.token_encoding.describe_values(char_set)
    if len(char_set) > MAX_RANGES or size(char_set) > _LARGE_SET_SIZE:
        # A large set is easier to read as a named set minus a few characters.
        for name in (*BUILT_IN_MACROS, "Σ"):
            superset = built_in_set(name) if name in BUILT_IN_MACROS else UNICODE
            if not difference(char_set, superset) and size(char_set) > size(superset) / 2:
                excluded = difference(superset, char_set)
                if len(excluded) <= MAX_RANGES or name == "Σ":
                    return f"{name} − {_format_set(excluded, compiled)}" if excluded else name
    encode = compiled.multichar.encode
    names = [name for name in compiled.multichar.names if contains(char_set, encode(name))]
    for name in names:
        char_set = difference(char_set, singleton(encode(name)))
    ranges = "".join(_format_ranges(char_set))
    characters = [ranges if size(char_set) == 1 else f"[{ranges}]"] if char_set else []
    return " | ".join(truncate_list([*characters, *names], MAX_RANGES, "others"))


def _format_ranges(char_set: CharSet) -> Iterator[str]:
    for start, end in char_set[:MAX_RANGES]:
        yield _format_character(start)
        if end - start > 2:
            yield "-"
        if end - start > 1:
            yield _format_character(end - 1)
    if len(char_set) > MAX_RANGES:
        yield "…"


def _format_character(code: int) -> str:
    character = chr(code)
    if character == " ":
        return "␣"
    return character if character.isprintable() else ascii(character)[1:-1]
