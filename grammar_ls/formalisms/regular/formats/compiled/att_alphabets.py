"""Brings the alphabets of AT&T machines into line before they are combined, as foma and HFST do.

A wildcard label stands for every symbol that its own machine does not mention. OpenFst takes it for
one more symbol. So each wildcard arc is replaced by arcs for the symbols that only the other
machine mentions, and for a few placeholders, which stand for the symbols that neither mentions. In
the result, the arcs of the placeholders become wildcard arcs again.
"""

from collections.abc import Collection, Iterator, Sequence

from grammar_ls.formalisms.regular.formats.compiled import att
from grammar_ls.formalisms.regular.formats.compiled.att import Arc, AttMachine
from grammar_ls.formalisms.regular.model.flags import parse_flag

_PLACEHOLDERS = ("\t1", "\t2", "\t3")
"""No file can have these labels. Three are needed to compose two arcs that each change a symbol."""


def ordinary_labels(machine: AttMachine) -> set[str]:
    """Return the labels of a machine that are neither wildcards nor flag diacritics."""
    return {label for label in machine.labels if not (label in att.WILDCARDS or parse_flag(label))}


def has_wildcards(machine: AttMachine) -> bool:
    """Return whether some arc of a machine has the identity label or the unknown label."""
    return any(label in att.WILDCARDS for label in machine.labels)


def unify_labels(machines: Sequence[AttMachine]) -> list[AttMachine]:
    """Make machines write each symbol, such as a space, as the first that has the symbol does."""
    preferred: dict[str, str] = {}
    unified = []
    for machine in machines:
        labels = {
            label: preferred.setdefault(att.decode_label(label), label) for label in machine.labels
        }
        unified.append(machine.relabeled({old: new for old, new in labels.items() if old != new}))
    return unified


def expand_wildcards(machine: AttMachine, new_symbols: Collection[str]) -> AttMachine:
    """Replace each wildcard arc by the arcs for some new symbols, and for the placeholders."""
    symbols = [*sorted(new_symbols), *_PLACEHOLDERS]

    def expand(arc: Arc) -> Iterator[Arc]:
        inputs = symbols if arc.input in att.WILDCARDS else [arc.input]
        if arc.input == arc.output == att.IDENTITY:
            yield from (arc._replace(input=symbol, output=symbol) for symbol in symbols)
        elif arc.output in att.WILDCARDS:
            for read in inputs:
                yield from (arc._replace(input=read, output=out) for out in symbols if out != read)
        else:
            yield from (arc._replace(input=read) for read in inputs)

    arcs: list[Arc] = []
    for arc in machine.arcs:
        arcs += expand(arc) if arc.input in att.WILDCARDS or arc.output in att.WILDCARDS else [arc]
    return machine._replace(arcs=arcs)


def union_of_sections(sections: Sequence[AttMachine]) -> AttMachine:
    """Return the union of the sections of a file, each of which has an alphabet of its own."""
    if len(sections) == 1:
        return sections[0]
    alphabets = list(map(ordinary_labels, sections))
    all_labels = set[str]().union(*alphabets)
    initial = sections[-1].state_limit
    union = AttMachine(initial, [], {}, sections[0].has_acceptor_format)
    for section, alphabet in zip(sections, alphabets, strict=True):
        if has_wildcards(section):
            section = restore_wildcards(expand_wildcards(section, all_labels - alphabet))
        union.arcs.extend([*section.arcs, Arc(initial, section.initial, "", "")])
        union.finals.update(section.finals)
    return union


def let_flags_pass(machine: AttMachine, other: AttMachine) -> AttMachine:
    """Give each state of a machine a loop for each flag diacritic of another machine."""
    flags = list(filter(parse_flag, other.labels))
    states = sorted({machine.initial, *(arc.target for arc in machine.arcs)})
    loops = (Arc(state, state, flag, flag) for state in states for flag in flags)
    return machine._replace(arcs=[*machine.arcs, *loops])


def restore_wildcards(machine: AttMachine) -> AttMachine:
    """Turn the arcs of the first placeholder into wildcard arcs, and drop those of the others."""
    first, second, _ = _PLACEHOLDERS
    arcs = []
    for arc in machine.arcs:
        placeholders = [label for label in (arc.input, arc.output) if label in _PLACEHOLDERS]
        if not placeholders:
            arcs.append(arc)
        elif placeholders in ([first], [first, first], [first, second]):
            wildcard = att.IDENTITY if arc.input == arc.output else att.UNKNOWN
            labels = [wildcard if x in _PLACEHOLDERS else x for x in (arc.input, arc.output)]
            arcs.append(arc._replace(input=labels[0], output=labels[1]))
    return machine._replace(arcs=arcs)


def keep_alphabet(machine: AttMachine, alphabet: Collection[str]) -> AttMachine:
    """Keep a machine's wildcards from matching the symbols of an alphabet that it no longer uses.

    AT&T text has no alphabet apart from its arcs, so those symbols get arcs to a dead state.
    """
    if not has_wildcards(machine):
        return machine
    dead = machine.state_limit
    unused = sorted(set(alphabet).difference(machine.labels))
    dead_arcs = [Arc(machine.initial, dead, label, label) for label in unused]
    return machine._replace(arcs=[*machine.arcs, *dead_arcs])
