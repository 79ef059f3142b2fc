"""Compiles parallel replacement rules (Kempe and Karttunen 1996) directly to a transducer.

The transducer reads from left to right, and guesses at each position whether to copy a symbol or to
apply a rule. A state remembers what the guesses so far demand of the rest of the input: the right
context of an applied rule must follow, and a match that an obligatory rule passed over must not be
completed. A path ends as soon as it breaks such a demand. Only reachable states are built.

A rule's mapping is the transducer from what it replaces to the replacement, and its domain is the
mapping's input side. A rule whose domain has the empty word inserts, at most once at each position.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from grammar_ls.automata.dfa import Dfa
from grammar_ls.formalisms.regular.model.expressions import RuleMode
from grammar_ls.formalisms.regular.runtime.compiled import Fsm, FstLabel, to_fst_label
from grammar_ls.formalisms.regular.runtime.compiler.nfa import FINAL, INITIAL, Nfa

BOUNDARY = "\U0010ffff"
"""The label that a context reads at either end of the input. It is the symbol of no class."""

_NO_LABEL = FstLabel("", "")

_Threads = frozenset[tuple[int, int]]
"""Runs of the rules' automata that are under way, each as a rule's index and a state."""
_NO_THREADS: _Threads = frozenset()


class RuleAutomata(NamedTuple):
    """The parts of one rule, as minimal automata."""

    mapping: Fsm
    domain: Dfa[str]
    left: Fsm
    """Accepts any text, after `BOUNDARY`, that ends with the left context."""
    right: Fsm
    mode: RuleMode


class _Application(NamedTuple):
    """A rule that is being applied."""

    rule: int
    state: int
    """The state of the rule's mapping."""
    is_insertion: bool
    has_read: bool = False


class _State(NamedTuple):
    """A state of the transducer."""

    lefts: tuple[int | None, ...]
    """The state of each rule's left context."""
    required: _Threads = _NO_THREADS
    """Right contexts that must be completed."""
    forbidden_contexts: _Threads = _NO_THREADS
    """Right contexts that must not be completed."""
    forbidden_matches: _Threads = _NO_THREADS
    """Domains that must not be completed and then followed by their right contexts."""
    rivals: _Threads = _NO_THREADS
    """Domains of longest-match rules. They are forbidden when an application begins or ends."""
    application: _Application | None = None
    may_insert: bool = True
    """Whether it is still to be decided if a rule inserts something at this position."""


_Step = tuple[FstLabel, _State | None]
"""An arc's label and its target, which is `None` if the arc would break a demand."""


class ReplacementCompiler:
    """Builds the transducer that applies some rules at the same time."""

    def __init__(self, rules: Sequence[RuleAutomata], alphabet: Sequence[str]) -> None:
        """`alphabet` has the symbols of all the character classes, which the transducer copies."""
        self._rules = rules
        self._alphabet = alphabet
        self._domains = [rule.domain for rule in rules]
        self._rights = [rule.right for rule in rules]

    def build(self, nfa: Nfa, on_state: Callable[[], None]) -> None:
        """Write the transducer into an empty NFA. `on_state` may raise to stop the construction."""
        states = [_State(tuple(rule.left.transitions[0].get(BOUNDARY) for rule in self._rules))]
        numbers = {states[0]: nfa.add_state()}
        nfa.add_arc(INITIAL, None, numbers[states[0]])
        for state in states:
            on_state()
            if self._may_end(state):
                nfa.add_arc(numbers[state], None, FINAL)
            for label, target in self._steps(state):
                if target is not None:
                    if target not in numbers:
                        numbers[target] = nfa.add_state()
                        states.append(target)
                    nfa.add_fst_arc(numbers[state], label, numbers[target])

    def _may_end(self, state: _State) -> bool:
        if state.application or state.may_insert:
            return False
        at_end = self._advance_contexts(state, BOUNDARY)
        return at_end is not None and not at_end.required

    def _steps(self, state: _State) -> Iterator[_Step]:
        if state.application:
            return self._continue_application(state, state.application)
        applicable = [
            index
            for index, rule in enumerate(self._rules)
            if state.lefts[index] in rule.left.finals
        ]
        if state.may_insert:
            return self._insert_or_not(state, applicable)
        return self._replace_or_copy(state, applicable)

    def _insert_or_not(self, state: _State, applicable: list[int]) -> Iterator[_Step]:
        state = state._replace(may_insert=False)
        inserting = [index for index in applicable if 0 in self._domains[index].finals]
        for index in inserting:
            application = _Application(index, 0, is_insertion=True)
            yield _NO_LABEL, self._begin(state, application, state.rivals)
        obligatory = (index for index in inserting if not self._rules[index].mode.is_optional)
        yield _NO_LABEL, self._forbid_contexts(state, obligatory)

    def _replace_or_copy(self, state: _State, applicable: list[int]) -> Iterator[_Step]:
        modes = {index: self._rules[index].mode for index in applicable}
        longest = frozenset((index, 0) for index in modes if modes[index].match == "longest")
        # A match that began earlier and was passed over must not reach into a replaced one.
        overlapped = state._replace(forbidden_matches=state.forbidden_matches | state.rivals)
        for index, mode in modes.items():
            rivals = longest if mode.match == "longest" else _NO_THREADS
            application = _Application(index, 0, is_insertion=False)
            yield _NO_LABEL, self._begin(overlapped, application, rivals)

        obligatory = frozenset((index, 0) for index in modes if not modes[index].is_optional)
        copying = state._replace(
            forbidden_matches=state.forbidden_matches | obligatory,
            rivals=state.rivals | (longest - obligatory),
            may_insert=True,
        )
        for symbol in self._alphabet:
            yield (label := FstLabel(symbol, symbol)), self._advance(copying, label)

    def _begin(self, state: _State, application: _Application, rivals: _Threads) -> _State:
        """Start to apply a rule. That excuses the unfinished matches of rules of the mode `all`."""
        forbidden = frozenset(
            thread
            for thread in state.forbidden_matches
            if self._rules[thread[0]].mode.match != "all"
        )
        return state._replace(forbidden_matches=forbidden, rivals=rivals, application=application)

    def _continue_application(self, state: _State, application: _Application) -> Iterator[_Step]:
        mapping = self._rules[application.rule].mapping
        for short_label, target in mapping.transitions[application.state].items():
            label = to_fst_label(short_label)
            if not (label.input and application.is_insertion):
                has_read = application.has_read or bool(label.input)
                following = application._replace(state=target, has_read=has_read)
                yield label, self._advance(state._replace(application=following), label)

        if application.state in mapping.finals and application.has_read != application.is_insertion:
            state = state._replace(application=None, may_insert=not application.is_insertion)
            if not application.is_insertion:  # A rival that goes on from here is a longer match.
                forbidden = state.forbidden_matches | state.rivals
                state = state._replace(forbidden_matches=forbidden, rivals=_NO_THREADS)
            if 0 not in self._rights[application.rule].finals:
                state = state._replace(required=state.required | {(application.rule, 0)})
            yield _NO_LABEL, state

    def _advance(self, state: _State, label: FstLabel) -> _State | None:
        """Return the state after an arc, or `None` if what the arc reads breaks a demand."""
        lefts = []
        for rule, left in zip(self._rules, state.lefts, strict=True):
            symbol = label.input if rule.mode.left_side == "input" else label.output
            is_moved = symbol and left is not None
            lefts.append(rule.left.transitions[left or 0].get(symbol) if is_moved else left)
        state = state._replace(lefts=tuple(lefts))
        if not label.input:
            return state
        if (advanced := self._advance_contexts(state, label.input)) is None:
            return None
        forbidden = _advance_threads(state.forbidden_matches, self._domains, label.input)
        rivals = _advance_threads(state.rivals, self._domains, label.input)
        completed = (index for index, at in forbidden if at in self._domains[index].finals)
        advanced = advanced._replace(forbidden_matches=forbidden, rivals=rivals)
        return self._forbid_contexts(advanced, completed)

    def _advance_contexts(self, state: _State, symbol: str) -> _State | None:
        required = set()
        for index, at in state.required:
            target = self._rights[index].transitions[at].get(symbol)
            if target is None:
                return None
            if target not in self._rights[index].finals:
                required.add((index, target))
        forbidden = _advance_threads(state.forbidden_contexts, self._rights, symbol)
        if any(at in self._rights[index].finals for index, at in forbidden):
            return None
        return state._replace(required=frozenset(required), forbidden_contexts=forbidden)

    def _forbid_contexts(self, state: _State, rules: Iterable[int]) -> _State | None:
        """Demand that the right contexts of some rules do not follow. An empty one always does."""
        threads = {(index, 0) for index in rules}
        if any(0 in self._rights[index].finals for index, _ in threads):
            return None
        return state._replace(forbidden_contexts=state.forbidden_contexts | threads)


def _advance_threads(
    threads: _Threads, automata: Sequence[Dfa[str] | Fsm], symbol: str
) -> _Threads:
    """Let each run read a symbol, and drop those that cannot."""
    return frozenset(
        (index, automata[index].transitions[state][symbol])
        for index, state in threads
        if symbol in automata[index].transitions[state]
    )
