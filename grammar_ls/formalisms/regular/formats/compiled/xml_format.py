"""Reads and writes a compiled regular grammar as XML, in the format that `automaton.xsd` defines.

Both directions go through a record, which is the compiled grammar as plain dictionaries and lists.
The module `records` describes all its keys. The root element, `AUTOMATON`, holds the whole grammar:

* Its attribute `input` is the input type: general, scanner or tokens. `ambiguities` says whether a
  final state lists every matching pattern, or only the first by priority.
* `CLASS` is a character class. Arcs refer to a class by its number, `n`.
* `SYMBOL` is a multi-character symbol.
* `FEATURE` lists the values of one token feature, in a grammar over tokens.
* `PATTERN` is one named regular expression, and contains the states of its transducer if it has
  one. `rewrites` says whether its matches report the transducer's output. An arc's `mark` opens or
  closes a slot, which is a named capture group.
* `STATE` is a state of the DFA of all the patterns, and `accepts` lists the patterns that match
  there. A transducer belongs to one pattern, so its states have only the flag `final`.
* A nested `AUTOMATON` is the scanner, the grammar that splits a text into tokens.
"""

from collections.abc import Iterator
from typing import Any

from lxml import etree

from grammar_ls.errors import FileError
from grammar_ls.formalisms.regular.formats.compiled import records
from grammar_ls.formalisms.regular.formats.compiled.records import Record
from grammar_ls.formalisms.regular.runtime.compiled import CompiledGrammar
from grammar_ls.markup.schema import Schema
from grammar_ls.markup.writing import OutputElement, write_markup

ROOT = "AUTOMATON"

_SCHEMA = Schema("automaton.xsd")


def write_xml(compiled: CompiledGrammar, file_name: str) -> bytes:
    """Return a compiled grammar serialized as XML. `file_name` is only for error messages."""
    return write_markup(_build_grammar_element(records.to_record(compiled)), (), file_name)


def read_xml(data: bytes, file_name: str) -> CompiledGrammar:
    """Parse a compiled grammar. Raises a `FileError` that names `file_name` if it is damaged."""
    parser = etree.XMLParser(resolve_entities="internal", no_network=True, remove_comments=True)
    try:
        root = etree.fromstring(data, parser)
        records.check_version(root.get("version"), file_name)
        _SCHEMA.validator().assertValid(root)
    except (etree.XMLSyntaxError, etree.DocumentInvalid) as failure:
        raise FileError(f"{file_name}: this compiled automaton is damaged: {failure}") from None
    with records.reporting_damage(file_name):
        return records.from_record(_read_grammar(root), file_name)


# From a record to XML elements


def _build_grammar_element(record: Record) -> OutputElement:
    attributes = {key: record[key] for key in ("version", "input", "ambiguities")}
    return OutputElement(ROOT, attributes, list(_build_grammar_children(record)))


def _build_grammar_children(record: Record) -> Iterator[OutputElement]:
    for number, ranges in enumerate(record["classes"]):
        text = " ".join(_format_range(start, end) for start, end in ranges)
        yield OutputElement("CLASS", {"n": number}, text)
    for name in record.get("symbols", ()):
        yield OutputElement("SYMBOL", {"name": name})
    for feature, values in (record["features"] or {}).items():
        children = [OutputElement("VALUE", {}, value) for value in values]
        yield OutputElement("FEATURE", {"name": feature}, children)
    for number, pattern in enumerate(record["patterns"]):
        attributes = {"n": number, **{key: pattern[key] for key in ("name", "id", "rewrites")}}
        states = _build_transducer_states(pattern["transducer"]) if pattern["transducer"] else []
        yield OutputElement("PATTERN", attributes, states)
    patterns_by_final_state = dict(record["accepting"])
    for state, flat_arcs in enumerate(record["arcs"]):  # Classes and targets alternate.
        arcs = [
            OutputElement("ARC", {"in": input_class, "to": target})
            for input_class, target in zip(flat_arcs[::2], flat_arcs[1::2], strict=True)
        ]
        accepts = " ".join(map(str, patterns_by_final_state.get(state, ()))) or None
        yield OutputElement("STATE", {"n": state, "accepts": accepts}, arcs)
    if record["scanner"]:
        yield _build_grammar_element(record["scanner"])


def _build_transducer_states(transducer: Record) -> list[OutputElement]:
    final_states = set(transducer["finals"])
    states = []
    for state, arc_tuples in enumerate(transducer["arcs"]):
        arcs = []
        for input_class, output_class, weight, slot_marker, target in arc_tuples:
            attributes = {
                "in": input_class,
                "out": output_class,
                "weight": repr(weight) if weight else None,
                "mark": slot_marker or None,
                "to": target,
            }
            arcs.append(OutputElement("ARC", attributes))
        states.append(OutputElement("STATE", {"n": state, "final": state in final_states}, arcs))
    return states


def _format_range(start: int, end: int) -> str:
    """Return a half-open range of code points as inclusive hexadecimal bounds, such as `61-7A`."""
    return f"{start:X}" if end == start + 1 else f"{start:X}-{end - 1:X}"


# From XML elements to a record


def _read_grammar(root: Any) -> Record:
    states = _numbered_children(root, "STATE")
    classes = _numbered_children(root, "CLASS")
    features = {
        feature.get("name"): [value.text or "" for value in feature]
        for feature in root.findall("FEATURE")
    }
    scanner = root.find(ROOT)
    return {
        "version": root.get("version"),
        "input": root.get("input"),
        "ambiguities": _read_boolean(root, "ambiguities"),
        "classes": [list(map(_parse_range, element.text.split())) for element in classes],
        "patterns": list(map(_read_pattern, _numbered_children(root, "PATTERN"))),
        "arcs": [[int(arc.get(key)) for arc in state for key in ("in", "to")] for state in states],
        "accepting": [
            (number, list(map(int, state.get("accepts").split())))
            for number, state in enumerate(states)
            if state.get("accepts")
        ],
        "symbols": [symbol.get("name") for symbol in root.findall("SYMBOL")],
        "features": features,
        "scanner": None if scanner is None else _read_grammar(scanner),
    }


def _read_pattern(element: Any) -> Record:
    states = _numbered_children(element, "STATE")
    transducer = {
        "arcs": [list(map(_read_transducer_arc, state)) for state in states],
        "finals": [number for number, state in enumerate(states) if _read_boolean(state, "final")],
    }
    return {
        "name": element.get("name"),
        "id": element.get("id"),
        "rewrites": _read_boolean(element, "rewrites"),
        "transducer": transducer if states else None,
    }


def _read_transducer_arc(arc: Any) -> tuple[object, ...]:
    input_class, output_class, target = (int(arc.get(key)) for key in ("in", "out", "to"))
    return input_class, output_class, float(arc.get("weight", 0)), arc.get("mark", ""), target


def _numbered_children(parent: Any, tag: str) -> list[Any]:
    """Return the children with a tag. Raises `ValueError` unless their `n` counts up from 0."""
    children: list[Any] = parent.findall(tag)
    if [int(child.get("n")) for child in children] != list(range(len(children))):
        raise ValueError
    return children


def _read_boolean(element: Any, attribute: str) -> bool:
    return element.get(attribute) in ("true", "1")


def _parse_range(text: str) -> tuple[int, int]:
    """Return inclusive hexadecimal bounds, such as `61-7A`, as a half-open range of code points."""
    first, _, last = text.partition("-")
    return int(first, 16), int(last or first, 16) + 1
