"""Reads a compiled Unitex grammar (`.fst2`) as one graph of boxes for each of its automata.

The file gives the number of automata, then the states of each, and then a table of labels:

    0000000002
    -1 Main             the number and the name of an automaton
    : 1 1 -2 1          a state, and for each transition a label and a target; -2 calls automaton 2
    t                   a final state
    f                   the end of the automaton
    …
    %<E>                label 0
    @the/DET            label 1, with an output; @ makes the case exact
    f

A box is a node of a graph. Each state becomes a box that reads nothing, and each transition a box
with its label, which is rewritten in the notation of a `.grf` and parsed like that.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from grammar_ls.formalisms.local.formats.grf.content_reader import read_content
from grammar_ls.formalisms.local.formats.grf.content_writer import format_literal
from grammar_ls.formalisms.local.model.boxes import EMPTY_WORD, Box, GraphNode, SubgraphCall
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.graph import Graph, Topology
from grammar_ls.formalisms.local.model.summaries import FINAL_SUMMARY, BoxSummary, summarize_box
from grammar_ls.formalisms.local.model.terms import LiteralTerm
from grammar_ls.text.diagnostics import Severity
from grammar_ls.text.pages import Line, Text
from grammar_ls.text.spans import Span

_COUNT = re.compile(r"(?P<debug>d)?(?P<count>[0-9]{1,10})\s*")
_AUTOMATON_HEADER = re.compile(r"-[0-9]+ (?P<name>.*)")
_TRANSITION = re.compile(r" +(?P<label>-?[0-9]{1,9}) +(?P<target>[0-9]{1,9})")
_STATE = re.compile(r"[:t](?: +-?[0-9]{1,9} +[0-9]{1,9})*+\s*")
_LABEL = re.compile(r"(?P<case>[%@])(?P<input>[<{](?:\\.|[^/])*+|.[^/]*+)(?:/(?P<output>.*))?")
_MARK = re.compile(r"(\$!?\[)[0-9]*|(\$[]*<>]|\$.+[()])")
"""Matches a mark. The compiler numbers the starts of contexts, and the groups omit that number."""

_STATE_BOX = Box((EMPTY_WORD,), span=Span(0, 1))


class _Automaton(NamedTuple):
    header: Line
    name: str
    states: list[Line]


class _Label(NamedTuple):
    """The box that all the transitions with one label have, apart from their targets and spans."""

    box: Box
    summary: BoxSummary


class _Transition(NamedTuple):
    label: _Label
    target: int
    span: Span
    """The place of its two numbers in the file."""


def read_fst2(text: Text) -> dict[str, Graph]:
    """Return the graphs by name, the main one first.

    Raises `NotationError`, with a span in the file, if the file is malformed or cut short.
    """
    lines = islice(text.lines(), 1, None)
    automata = [_read_automaton(lines, text) for _ in range(_read_count(text.line(0)))]
    boxes = dict(enumerate(map(_read_label, _lines_until_end_mark(lines, text))))

    # Subgraphs from different folders may have the same name.
    by_name: dict[str, _Automaton] = {}
    for number, automaton in enumerate(automata, 1):
        is_usable = automaton.name and automaton.name not in by_name
        by_name[automaton.name if is_usable else f"{automaton.name} ({number})"] = automaton
    for number, name in enumerate(by_name, 1):
        boxes[-number] = Box((SubgraphCall(name, is_internal=True),))
    labels = {number: _Label(box, summarize_box(box)) for number, box in boxes.items()}
    return {name: _build_graph(automaton, labels) for name, automaton in by_name.items()}


def _read_count(line: Line) -> int:
    match = _COUNT.fullmatch(line.content)
    if match is None:
        raise NotationError("a .fst2 must begin with the number of its graphs", line.span)
    if match["debug"]:
        raise NotationError("it was compiled in debug mode; compile it again without", line.span)
    if not int(match["count"]):
        raise NotationError("it holds no graph, as when Unitex fails to compile one", line.span)
    return int(match["count"])


def _cut_short_error(text: Text) -> NotationError:
    return NotationError("the file is cut short", Span(text.length, text.length))


def _lines_until_end_mark(lines: Iterator[Line], text: Text) -> list[Line]:
    """Return the lines up to the next `f`, which ends an automaton or the table of labels."""
    section: list[Line] = []
    for line in lines:
        if line.content.rstrip() == "f":
            return section
        section.append(line)
    raise _cut_short_error(text)


def _read_automaton(lines: Iterator[Line], text: Text) -> _Automaton:
    header = next(lines, None)
    states = _lines_until_end_mark(lines, text)
    assert header is not None  # Otherwise no end mark could have followed.
    match = _AUTOMATON_HEADER.fullmatch(header.content)
    if match is None or not states:
        message = "a graph must begin with its number and its name, and have a state"
        raise NotationError(message, header.span)
    return _Automaton(header, match["name"].strip(), states)


def _read_label(line: Line) -> Box:
    match = _LABEL.fullmatch(line.content)
    if match is None:
        raise NotationError("a label must begin with % or @, and have an input", line.span)
    grf_text = _input_in_grf_notation(match["input"], has_exact_case=match["case"] == "@")
    if match["output"]:
        grf_text += "/" + re.sub(r'[\\"]', r"\\\g<0>", match["output"])
    content = read_content(grf_text)
    for diagnostic in content.diagnostics:
        if diagnostic.severity is Severity.ERROR:
            raise NotationError(diagnostic.message, line.span)
    return replace(content.box, grf_text=grf_text)


def _input_in_grf_notation(written: str, *, has_exact_case: bool) -> str:
    if mark := _MARK.fullmatch(written):
        return mark[1] or mark[2]
    if written == " ":
        return r"\" \""
    is_bracketed = len(written) > 1 and written[0] in "<{"
    if is_bracketed or (written == "#" and not has_exact_case):
        return written
    return format_literal(LiteralTerm(written, case_sensitive=has_exact_case))


def _build_graph(automaton: _Automaton, labels: dict[int, _Label]) -> Graph:
    """Return the graph of an automaton, whose nodes are made only when they are asked for.

    The states come first, so that they keep their numbers. The final box follows them, and the
    transitions follow that.
    """
    final = len(automaton.states)
    transitions: list[_Transition] = []
    successors: list[Sequence[int]] = []
    for state in automaton.states:
        first = final + 1 + len(transitions)
        transitions += _read_transitions(state, labels, state_count=final)
        indexes = range(first, final + 1 + len(transitions))
        successors.append((*indexes, final) if state.content.startswith("t") else indexes)
    successors += [(), *((transition.target,) for transition in transitions)]
    summaries = [summarize_box(_STATE_BOX)] * final + [FINAL_SUMMARY]
    summaries += (transition.label.summary for transition in transitions)

    def node_at(index: int) -> GraphNode:
        targets = tuple(map(str, successors[index]))
        if index < final:
            box = replace(_STATE_BOX, targets=targets)
            return GraphNode(str(index), automaton.states[index].start, box, f"state {index}")
        if index == final:
            return GraphNode(str(index), automaton.header.start, Box(is_final=True))
        (box, _), _, span = transitions[index - final - 1]
        inputs = tuple(alternative._replace(span=span) for alternative in box.inputs)
        return GraphNode(str(index), 0, replace(box, inputs=inputs, targets=targets, span=span))

    topology = Topology(0, successors, is_consistent=True)
    return Graph(summaries, topology, node_at, has_global_variables=True)


def _read_transitions(
    state: Line, labels: dict[int, _Label], state_count: int
) -> Iterator[_Transition]:
    """Yield the transitions of a state, the last one first, as Unitex tries them."""
    if not _STATE.fullmatch(state.content):
        message = "a state is : or t, and then a label and a target for each transition"
        raise NotationError(message, state.span)
    for match in reversed(list(_TRANSITION.finditer(state.content))):
        span = Span(state.start + match.start("label"), state.start + match.end())
        label, target = labels.get(int(match["label"])), int(match["target"])
        if label is None or target >= state_count:
            missing = f"state {target}" if label else f"label {match['label']}"
            raise NotationError(f"there is no {missing}", span)
        yield _Transition(label, target, span)
