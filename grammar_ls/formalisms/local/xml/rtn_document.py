"""The XML RTN: `<rtn>`.

Each automaton is read as a graph, with an empty box for each state and a box for each transition.
The checks, the compiler and the converters then serve it as they serve the other two formats.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from grammar_ls.formalisms.local.model.graph import (
    EMPTY_WORD,
    Box,
    Call,
    Graph,
    Mark,
    MarkKind,
    Node,
    Phrase,
)
from grammar_ls.formalisms.local.model.kinds import ALPHABET, OPERATION, STATE, VARIABLE
from grammar_ls.formalisms.local.xml.document import SHARED_BINDINGS, LocalMarkupDocument
from grammar_ls.formalisms.local.xml.reading import TermReader, read_output
from grammar_ls.language.symbols import Kind, Occurrence
from grammar_ls.lazy import lazy
from grammar_ls.markup import nodes as xml
from grammar_ls.markup.bindings import Binding
from grammar_ls.markup.schema import Schema
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.spans import Span

_AUTOMATA = ("main", "sub")
_OPERATION_ID = {"id": Binding.one(OPERATION, defines=True)}
_START = {**_OPERATION_ID, "varid": Binding.one(VARIABLE, defines=True)}
_STOP = {**_OPERATION_ID, "varid": Binding.one(VARIABLE)}
_STATE_ID = {"id": Binding.one(STATE, defines=True)}

# Ids hold no spaces, so these cannot clash with an author's.
_FINAL = " final"


class _Operation(NamedTuple):
    id: str
    box: Box
    diagnostics: list[Diagnostic]


class _Transition(NamedTuple):
    operation: str
    span: Span
    target: str


class _State(NamedTuple):
    id: str
    span: Span
    is_final: bool
    transitions: list[_Transition]


class RtnDocument(LocalMarkupDocument):
    noun = "RTN"
    schema = Schema("rtn.xsd")
    bindings = {  # noqa: RUF012 - a ClassVar of the base class
        **SHARED_BINDINGS,
        **dict.fromkeys((*_AUTOMATA, "transduction", *MarkKind), _OPERATION_ID),
        **dict.fromkeys(("initialstate", "state"), _STATE_ID),
        **dict.fromkeys(
            ("recordstart", "outputstart"),
            _START,
        ),
        **dict.fromkeys(("recordstop", "outputstop"), _STOP),
        "transition": {"operationid": Binding.one(OPERATION), "stateid": Binding.one(STATE)},
        "rtn": {"alphabet": Binding.one(ALPHABET)},
    }

    def _section(self, name: str, *members: str) -> list[xml.Node]:
        section = self.root and self.root.child(name)
        return list(section.children(*members)) if section else []

    @lazy
    def _automata(self) -> list[xml.Node]:
        return self._section("fst", *_AUTOMATA)

    @lazy
    def _operations(self) -> list[tuple[int, _Operation]]:
        elements = self._section("operations", "transduction", *MarkKind)
        return [(element.start, element.read(_read_operation)) for element in elements]

    @lazy
    def graphs(self) -> dict[str, Graph]:
        operations = {each.id: each.box for _, each in self._operations}
        names = {automaton.get("id") for automaton in self._automata}
        default = self.root.get("variables") if self.root else ""
        graphs: dict[str, Graph] = {}
        for automaton in self._automata:
            initial = automaton.child("initialstate")
            graph = Graph(
                list(_nodes(automaton, operations, names)),
                initial.get("id") if initial else "",
                automaton.get("variables", default) == "global",
            )
            graphs.setdefault(automaton.get("id"), graph)
        return graphs

    @lazy
    def own_findings(self) -> list[Diagnostic]:
        return [each.shifted(at) for at, read in self._operations for each in read.diagnostics]

    def scopes(self, kind: Kind) -> Sequence[Span]:
        return [each.span for each in self._automata] if kind is STATE else [self.text.span]

    def is_entry_point(self, definition: Occurrence) -> bool:
        return definition.role == "main"

    def routines(self) -> Iterator[Occurrence]:
        for automaton in self._automata:
            if name := automaton.attribute("id"):
                yield Occurrence(OPERATION, name.text, name.span, automaton.span, automaton.name)


def _nodes(automaton: xml.Node, operations: dict[str, Box], automata: set[str]) -> Iterator[Node]:
    yield Node(_FINAL, automaton.start, Box(is_final=True))
    for element in automaton.children("initialstate", "state"):
        state = element.read(_read_state)
        ways = [f"{state.id} {index}" for index in range(len(state.transitions))]
        targets = (*ways, _FINAL) if state.is_final else tuple(ways)
        box = Box((EMPTY_WORD,), targets=targets, span=state.span)
        yield Node(state.id, element.start, box, f"state '{state.id}'")

        for way, (name, span, target) in zip(ways, state.transitions, strict=True):
            if name in automata:
                box = Box((Call(name, span, is_internal=True),))
            else:
                box = operations.get(name, Box())
                box = replace(box, inputs=tuple(each._replace(span=span) for each in box.inputs))
            yield Node(way, element.start, replace(box, targets=(target,), span=span))


def _read_state(element: xml.Node) -> _State:
    transitions = [
        _Transition(each.get("operationid"), _span_of(each, "operationid"), each.get("stateid"))
        for each in element.children("transition")
    ]
    return _State(element.get("id"), _span_of(element, "id"), element.flag("final"), transitions)


def _span_of(element: xml.Node, attribute: str) -> Span:
    value = element.attribute(attribute)
    return value.span if value else element.name_span


def _read_operation(element: xml.Node) -> _Operation:
    reader = TermReader()
    if element.name == "transduction":
        box = Box((Phrase(reader.terms(element.children())),), read_output(element))
    else:
        box = Box(mark=Mark(MarkKind(element.name), element.get("varid")))
    return _Operation(element.get("id"), box, reader.diagnostics)
