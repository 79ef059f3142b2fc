"""The transducer of a compiled grammar's pattern, prepared for finding all its outputs.

Its arcs read and write character classes. An arc that writes a class without copying has one output
for each of the class's members.
"""

from collections import defaultdict
from itertools import islice

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.options import Options
from grammar_ls.formalisms.regular.model.characters import readable_members, size
from grammar_ls.formalisms.regular.runtime.compiled import CompiledGrammar, Fsm, to_fst_label
from grammar_ls.formalisms.regular.runtime.lookup.search import (
    InputSymbols,
    Move,
    Outputs,
    SearchableTransducer,
    StateMoves,
)

MAX_WRITTEN_MEMBERS = 1000
"""How many members of a large character class are written."""


class PatternTransducer(SearchableTransducer):
    """A pattern's transducer. Each arc is indexed under the symbol of the class that it reads."""

    def __init__(self, machine: Fsm, grammar: CompiledGrammar) -> None:
        super().__init__(0, dict.fromkeys(machine.finals, 0.0))
        self._transitions = machine.transitions
        self._classes = grammar.classes
        self._multichar = grammar.multichar
        self._members = {"": [""]}
        self._last_members: set[str] = set()
        """The last member that is written of each class that has more."""

    def index_state(self, state: int) -> StateMoves:
        by_label: dict[str, list[Move]] = defaultdict(list)
        for label, target in self._transitions[state].items():
            read, written, weight, _ = to_fst_label(label)
            outputs = [None] if read and read == written else self._members_of(written)
            by_label[read] += (Move(target, output, weight) for output in outputs)
        return StateMoves(by_label, by_label.pop("", ()))

    def _members_of(self, symbol: str) -> list[str]:
        if symbol not in self._members:
            char_set = self._classes.sets[ord(symbol)]
            members = islice(readable_members(char_set), MAX_WRITTEN_MEMBERS)
            self._members[symbol] = list(map(self._multichar.decode, members))
            if size(char_set) > MAX_WRITTEN_MEMBERS:
                self._last_members.add(self._members[symbol][-1])
        return self._members[symbol]

    def outputs(
        self, encoded: str, options: Options, deadline: Deadline, *, only_ties: bool
    ) -> Outputs:
        """Return the outputs of a text whose multi-character symbols are already encoded."""
        texts = list(map(self._multichar.decode, encoded)) if self._multichar else encoded
        symbols = InputSymbols(encoded.translate(self._classes), texts)
        outputs, truncated = self.lookup(symbols, options, deadline, only_ties=only_ties)
        is_class_cut = any(not self._last_members.isdisjoint(text) for text, _ in outputs)
        return Outputs(outputs, truncated or is_class_cut)
