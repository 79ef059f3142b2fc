"""Rewrites another tool's transducer so that it can be combined with other automata.

Flag diacritics and accents on arcs of their own are dealt with during a lookup. Composition and the
other operations know nothing of either, so both are compiled into the states first.
"""

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

from grammar_ls.formalisms.regular.formats.compiled.att import Arc, AttMachine
from grammar_ls.formalisms.regular.model.flags import NO_VALUES, FeatureValues, Flag, parse_flag
from grammar_ls.formalisms.regular.runtime.compiler.budget import Budget
from grammar_ls.text.normalization import to_nfc

M = TypeVar("M", bound=Hashable)

_FIRST_HANGUL_VOWEL, _LAST_HANGUL_FINAL = "\u1161", "\u11c2"


def eliminate_flags(machine: AttMachine, budget: Budget) -> AttMachine:
    """Return an equivalent machine without flag diacritics. Those on the input side are obeyed.

    Each new state is an old one with the values of the features that can still be tested after it.
    """
    flags = {label: flag for label in machine.labels if (flag := parse_flag(label))}
    if not flags:
        return machine
    live_features = _find_live_features(machine, flags)

    def follow(arc: Arc, values: FeatureValues) -> Iterator[tuple[Arc, FeatureValues]]:
        after = flags[arc.input].apply(values) if arc.input in flags else values
        if after is not None:
            if arc.input in flags or arc.output in flags:
                arc = arc._replace(
                    input="" if arc.input in flags else arc.input,
                    output="" if arc.output in flags else arc.output,
                )
            live = live_features[arc.target]
            yield arc, frozenset([pair for pair in after if pair[0] in live])

    budget.subject += ", without its flag diacritics,"
    return _expand_states(machine, NO_VALUES, follow, lambda values: True, budget)


def _find_live_features(machine: AttMachine, flags: dict[str, Flag]) -> dict[int, frozenset[str]]:
    """Return, for each state, the features that some path from it tests before it sets them.

    This is the liveness analysis of compilers, with features as the variables.
    """
    incoming = defaultdict(list)
    for arc in machine.arcs:
        incoming[arc.target].append(arc)
    live: dict[int, frozenset[str]] = defaultdict(frozenset)
    pending = {arc.target for arc in machine.arcs if arc.input in flags}
    while pending:
        state = pending.pop()
        for arc in incoming[state]:
            needed = live[state]
            if flag := flags.get(arc.input):
                tested = flag.tested_features
                needed = needed.union(tested) if tested else needed - {flag.feature}
            if not needed <= live[arc.source]:
                live[arc.source] |= needed
                pending.add(arc.source)
    return live


def is_accent(character: str) -> bool:
    """Return whether a character is a combining mark, or continues a Hangul syllable."""
    is_mark = unicodedata.category(character).startswith("M")
    return is_mark or _FIRST_HANGUL_VOWEL <= character <= _LAST_HANGUL_FINAL


def read_composed_characters(machine: AttMachine, budget: Budget) -> AttMachine:
    """Return a machine that also reads, as one character, each letter and accent that NFC joins.

    A compiled grammar's input is in NFC. Each new state is an old one with the accents that have
    been read as part of a composed character, and whose own arcs must still be passed.
    """
    compositions = _find_compositions(machine.labels)
    if not compositions:
        return machine
    is_acceptor = all(arc.input == arc.output for arc in machine.arcs)

    def reading(arc: Arc, label: str) -> Arc:
        return arc._replace(input=label, output=label if is_acceptor else arc.output)

    def follow(arc: Arc, accents: str) -> Iterator[tuple[Arc, str]]:
        if not arc.input:
            yield arc, accents
        elif not accents:
            yield arc, ""
            for composed, its_accents in compositions.get(arc.input, ()):
                yield reading(arc, composed), its_accents
        elif arc.input == accents[0]:
            yield reading(arc, ""), accents[1:]

    return _expand_states(machine, "", follow, lambda accents: not accents, budget)


def _find_compositions(labels: Iterable[str]) -> dict[str, list[tuple[str, str]]]:
    """Map each character to the characters that it forms with accents, each with those accents."""
    characters = [label for label in labels if len(label) == 1]
    marks = list(filter(is_accent, characters))
    compositions = defaultdict(list)
    for base in characters:
        accent_sequences = [""]
        for accents in accent_sequences:
            for mark in marks:
                if len(composed := to_nfc(base + accents + mark)) == 1:
                    compositions[base].append((composed, accents + mark))
                    accent_sequences.append(accents + mark)
    return compositions


def _expand_states(
    machine: AttMachine,
    initial_memory: M,
    follow: Callable[[Arc, M], Iterable[tuple[Arc, M]]],
    may_end: Callable[[M], bool],
    budget: Budget,
) -> AttMachine:
    """Return the machine whose states pair each state of another with something to remember.

    `follow` gives the arcs that replace an old arc, each with what is remembered after it.
    """
    outgoing = machine.arcs_by_source()
    states = [(machine.initial, initial_memory)]
    numbers = {states[0]: 0}
    arcs, finals = [], {}
    for source, (state, memory) in enumerate(states):
        budget.check_states(len(states))
        if state in machine.finals and may_end(memory):
            finals[source] = machine.finals[state]
        for old_arc in outgoing.get(state, ()):
            for arc, remembered in follow(old_arc, memory):
                target = numbers.setdefault((arc.target, remembered), len(states))
                if target == len(states):
                    states.append((arc.target, remembered))
                arcs.append(Arc(source, target, arc.input, arc.output, arc.weight))
    return machine._replace(initial=0, arcs=arcs, finals=finals)
