"""A compiled regular grammar as plain data: one merged automaton, and some transducers.

A grammar is a list of patterns, which are named regular expressions with priorities. The merged
automaton is the minimal DFA of all the patterns, and each of its final states says which patterns
match there. Its symbols stand for character classes. A pattern that rewrites its input or has slots
(named capture groups) also has a transducer, which is run on each of the pattern's matches.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, cast

from grammar_ls.automata.determinization import determinize
from grammar_ls.automata.dfa import Dfa
from grammar_ls.automata.minimization import minimize, minimize_tagged
from grammar_ls.automata.products import DfaIndices, product
from grammar_ls.formalisms.regular.model.characters import CharClasses, size
from grammar_ls.formalisms.regular.model.multichar import MulticharSymbols
from grammar_ls.formalisms.regular.runtime.token_encoding import TokenEncoding

SLOT_OPEN, SLOT_CLOSE = "(", ")"


class FstLabel(NamedTuple):
    """The label of a transducer's arc.

    The input and the output are symbols of character classes, or the empty string for epsilon. An
    arc whose output is the same class as its input copies the character that it reads.
    """

    input: str
    output: str
    weight: float = 0.0
    slot_marker: str = ""
    """`SLOT_OPEN` or `SLOT_CLOSE` and a slot's name, if the arc begins or ends that slot."""


Label = str | FstLabel
"""The label of an arc. A bare symbol is short for the `FstLabel` that copies that symbol."""

Fsm = Dfa[Label]
"""A finite-state machine, which may be an acceptor or a transducer.

A transducer is deterministic only over whole labels. It may have several paths for one input.
"""


def to_fst_label(label: Label) -> FstLabel:
    """Return a label as an `FstLabel`, expanding a bare symbol to the label that copies it."""
    return FstLabel(label, label) if isinstance(label, str) else label


def simplify_label(label: FstLabel) -> Label:
    """Return the bare symbol if a label only copies it, and otherwise the label itself."""
    only_copies = label.input and label == FstLabel(label.input, label.input)
    return label.input if only_copies else label


class CompiledPattern(NamedTuple):
    """One pattern of a compiled grammar: its name, its ID, and its transducer if it has one."""

    name: str
    id: int
    transducer: Fsm | None = None
    """Present only if the pattern rewrites its input or fills slots."""
    rewrites: bool = False
    """Whether a match reports the transducer's output and weight, and not only its slots."""


@dataclass(frozen=True)
class CompiledGrammar:
    """Everything that is needed to run a grammar, and everything that a compiled file stores."""

    input_type: str
    """The setting `INPUT_TYPE`.

    A `general` grammar accepts a string that one pattern matches whole, and a `scanner` accepts a
    sequence of matches. A `tokens` grammar is like a general one, but reads tokens with features.
    """
    keeps_ambiguities: bool
    """Whether a final state lists every pattern that matches, or only the first by priority."""
    classes: CharClasses
    patterns: Sequence[CompiledPattern]
    """The patterns, with the highest priority first."""
    transitions: Sequence[dict[str, int]] = ({},)
    """The transitions of the merged automaton, whose initial state is 0."""
    accepting: Mapping[int, DfaIndices] = field(default_factory=dict)
    """For each final state, the indices in `patterns` of the patterns that match there."""
    token_encoding: TokenEncoding | None = None
    """Present only if the grammar reads tokens."""
    scanner: "CompiledGrammar | None" = None
    """The grammar that splits a text into those tokens, if there is one."""
    multichar: MulticharSymbols = field(default_factory=MulticharSymbols)
    """The symbols of several characters, each of which counts as one character in `classes`."""

    def with_merged_automaton(
        self, acceptors: Sequence[Dfa[str]], on_state: Callable[[], None]
    ) -> "CompiledGrammar":
        """Return a copy with the minimal merged automaton, given each pattern's minimal acceptor.

        The product of the acceptors is already minimal. It is minimized again only if priorities
        remove patterns from its final states. `on_state` is called for each new state, and may
        raise to stop the construction.
        """
        transitions, accepting = product(acceptors, on_state)
        if not self.keeps_ambiguities and any(len(indices) > 1 for indices in accepting.values()):
            winners = {state: indices[:1] for state, indices in accepting.items()}
            transitions, accepting = minimize_tagged(transitions, winners)
        return replace(self, transitions=transitions, accepting=accepting)

    def inverted(self, on_state: Callable[[], None]) -> "CompiledGrammar":
        """Return the grammar in which each pattern reads what it wrote, and writes what it read."""
        patterns, acceptors = [], []
        for index, pattern in enumerate(self.patterns):
            if pattern.transducer:
                transducer = invert(pattern.transducer)
                patterns.append(pattern._replace(transducer=transducer))
                acceptors.append(project_input(transducer, on_state))
            else:
                finals = (state for state, indices in self.accepting.items() if index in indices)
                patterns.append(pattern)
                acceptors.append(minimize(Dfa(self.transitions, frozenset(finals))))
        return replace(self, patterns=patterns).with_merged_automaton(acceptors, on_state)

    def component_machines(self) -> Iterator[Fsm]:
        """Yield one acceptor for all the patterns without a transducer, and then each transducer.

        The union of these machines is the relation that the whole grammar defines.
        """
        finals = frozenset(
            state
            for state, indices in self.accepting.items()
            if any(self.patterns[index].transducer is None for index in indices)
        )
        yield cast(Fsm, Dfa(self.transitions, finals))
        yield from (pattern.transducer for pattern in self.patterns if pattern.transducer)

    @property
    def statistics(self) -> dict[str, float]:
        """The size of the merged automaton, as the command `compile` reports it."""
        rows = self.transitions if self.accepting else []
        symbols = set[str]().union(*rows)
        transition_count = sum(map(len, rows))
        return {
            "patterns": len(self.patterns),
            "states": len(rows),
            "finalStates": len(self.accepting),
            "transitions": transition_count,
            "alphabet": sum(size(self.classes.sets[ord(symbol)]) for symbol in symbols),
            "classes": len(symbols),
            "deterministic": True,
            "nondeterministicMoves": sum(len(indices) - 1 for indices in self.accepting.values()),
            "averageOutgoing": round(transition_count / max(len(rows), 1), 2),
            "mostOutgoing": max(map(len, rows), default=0),
        }


def invert(machine: Fsm) -> Fsm:
    """Return a transducer with the input and the output of each arc exchanged."""

    def swap(label: Label) -> Label:
        if isinstance(label, str):
            return label
        return label._replace(input=label.output, output=label.input)

    rows = [{swap(label): target for label, target in row.items()} for row in machine.transitions]
    return Dfa(rows, machine.finals)


def project_input(machine: Fsm, on_state: Callable[[], None]) -> Dfa[str]:
    """Return the minimal acceptor of a transducer's input projection: the strings that it reads."""

    def input_arcs(state: int) -> Iterator[tuple[str | None, int]]:
        for label, target in machine.transitions[state].items():
            yield to_fst_label(label).input or None, target

    return minimize(determinize(0, machine.finals, input_arcs, on_state))
