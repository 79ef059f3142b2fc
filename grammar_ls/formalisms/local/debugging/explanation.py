"""Explains why a local grammar accepts or rejects a sentence.

For an accepted sentence, the explanation lists the boxes (graph nodes) of one accepting path. For a
rejected one, the explanation starts from the furthest failure: the first token that no path got
past, called the stop. It lists what blocked the paths there, with the likeliest mistakes in the
grammar first.

The search runs on the compiled network, whose arcs are traced back to their boxes. An arc reads one
term (a word, a class of tokens or a dictionary lookup), calls a subgraph, or is a mark, which
delimits a variable or a context. `position // TOKEN_STEP` is the index of a path's next token.
"""

from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from itertools import groupby
from typing import NamedTuple

import numpy as np

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import MAX_REASONS, DebugReport, Reason, Rule
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.local.debugging.traced_search import TracedSearch
from grammar_ls.formalisms.local.formats.grf.content_writer import describe_term, format_box
from grammar_ls.formalisms.local.model.boxes import Box, Mark, MarkKind
from grammar_ls.formalisms.local.model.outputs import Output, VariableTest
from grammar_ls.formalisms.local.model.terms import DictionaryLookup, LiteralTerm, MetaSymbol, Term
from grammar_ls.formalisms.local.runtime.chart import PathItem
from grammar_ls.formalisms.local.runtime.matcher import Matcher
from grammar_ls.formalisms.local.runtime.network import Arc, Automaton, CallOperation, ReadOperation
from grammar_ls.formalisms.local.runtime.text_view import START_POSITION, TOKEN_STEP, TextView
from grammar_ls.formalisms.local.runtime.tokenizer import tokenize
from grammar_ls.formalisms.local.runtime.traces import ArcStep
from grammar_ls.text.messages import join_with_or, truncate_list

MAX_TERMS_NAMED = 5

# A word of the grammar that is at least this similar to the text's is taken for a typo.
_MIN_TYPO_SIMILARITY = 0.7

_BLOCKING_CAUSES: dict[object, str] = {
    MarkKind.CONTEXT_START: "its right context does not follow",
    MarkKind.NEGATIVE_CONTEXT_START: "its negative context follows",
    MetaSymbol.BLANK: "it needs a space",
    MetaSymbol.NO_BLANK: "it allows no space",
    MetaSymbol.TEXT_START: "it needs the start of the text",
    MetaSymbol.TEXT_END: "it needs the end of the text",
}
"""For each mark or term that can block a path without reading a token, the cause to report."""


class _ExpectedBox(NamedTuple):
    """A box that could have read next at the stop, but does not read the token there."""

    arcs: list[Arc]
    """The first arc of each of the box's alternatives, the likeliest first."""
    is_likely_mistake: bool


class LocalExplainer:
    """The explainer of one sentence.

    In its methods, `stop` is the index of the first token that no path got past.
    """

    def __init__(self, matcher: Matcher, sentence: str, deadline: Deadline) -> None:
        self._matcher = matcher
        self._machine = machine = matcher.machine
        self._network = machine.network
        self._deadline = deadline
        self._tokens = tokens = tokenize(sentence, machine.lexicon.alphabet)
        self._symbols = machine.symbol_table.encode_whole_text(tokens, deadline)
        self._view = TextView(tokens, self._symbols, 0)
        self._end_token = len(tokens) - 1

    def explain(self) -> DebugReport:
        """Return the verdict on the sentence, with the reasons for it."""
        search = self._new_search()
        complete_paths = self._run_to_end(search)
        if self._matcher.accepts(self._tokens, self._symbols, self._deadline):
            steps = search.steps(complete_paths[0]) if complete_paths else []
            return DebugReport(True, list(self._describe_path(steps)))

        stop = max(path.position for path in search.items) // TOKEN_STEP
        states = [path.state for path in search.items if path.position // TOKEN_STEP == stop]
        expected = self._expected_arcs(states)
        reasons: dict[Reason, None] = {}
        is_truncated = False
        try:
            for reason in self._rejection_reasons(search, stop, states, expected):
                reasons[reason] = None
        except LimitError:
            is_truncated = True
        offset = None
        if stop < self._end_token:
            (offset,) = self._tokens.original_offsets(np.array([2 * stop + 1]))
        best_reasons = list(reasons)[:MAX_REASONS]
        return DebugReport(False, best_reasons, offset, _describe_terms(expected), is_truncated)

    def _new_search(self, wildcard_token: int | None = None) -> TracedSearch:
        view = TextView(self._tokens, self._symbols, 0)
        return TracedSearch(self._machine, view, self._deadline, wildcard_token)

    def _run_to_end(self, search: TracedSearch) -> list[PathItem]:
        """Run a search, and return its completed paths that have read the whole sentence."""
        return [
            path
            for path in search.run()
            if path.position // TOKEN_STEP == self._end_token and path.bindings is not None
        ]

    def _box_of(self, arc: Arc) -> Rule:
        return self._network.box_by_state[arc.target]

    def _reason(self, arc: Arc, message: str) -> Reason:
        return Reason(f"{self._box_of(arc).name} {message}", arc.source)

    def _text_between(self, start: int, end: int) -> str:
        return self._view.join([(start, end)]).strip()

    def _token(self, index: int) -> str:
        return self._tokens.token_with_space(index).strip()

    def _callee_name(self, arc: Arc) -> str:
        assert isinstance(arc.operation, CallOperation)
        return self._network.automata[arc.operation.automaton].name

    # An accepted sentence

    def _describe_path(self, steps: list[ArcStep]) -> Iterator[Reason]:
        """Describe each box of a path in order. A call comes after the boxes inside it."""
        for _, group in groupby(steps, lambda step: step.arc.source):
            box_steps = list(group)
            arc = box_steps[0].arc
            text = self._text_between(box_steps[0].start, box_steps[-1].end)
            if isinstance(arc.operation, CallOperation):
                yield self._reason(arc, f"has read '{text}' through {self._callee_name(arc)}")
            elif isinstance(arc.operation, ReadOperation):
                message = f"reads {text!r}" if text else "reads nothing"
                output = arc.operation.output
                if output and (formatted := _format_output(output)):
                    message += f", and writes '{formatted}'"
                yield self._reason(arc, message)
            elif arc.operation:
                yield self._reason(arc, f"passes {format_box(Box(mark=arc.operation))}")

    # A rejected sentence

    def _expected_arcs(self, states: Iterable[int]) -> list[Arc]:
        """Return the arcs that could read a token next from some states, in subgraphs too."""
        tables = self._machine.tables

        def callee_initial_states(state: int) -> list[int]:
            return [
                tables.automata[arc.operation.automaton].initial
                for arc in tables.epsilon_closure(state).others
                if isinstance(arc.operation, CallOperation)
            ]

        closures = map(tables.epsilon_closure, reachable(states, callee_initial_states))
        expected = (arc for closure in closures for arcs in closure.reads.values() for arc in arcs)
        return list(dict.fromkeys(expected))

    def _rejection_reasons(
        self, search: TracedSearch, stop: int, states: list[int], expected: list[Arc]
    ) -> Iterator[Reason]:
        """Yield the reasons for a rejection, the likeliest first. Some are yielded twice."""
        token = self._token(stop)
        stop_description = f"'{token}'" if token else "the end of the sentence"
        for step in search.blocked:
            if step.start // TOKEN_STEP == stop:
                yield self._reason(
                    step.arc, f"stops before {stop_description}: {_blocking_cause(step.arc)}"
                )
        yield from self._left_context_reasons(search)

        boxes = self._rank_expected_boxes(expected, stop, token)
        mismatches = [self._mismatch_reason(box.arcs, stop, stop_description) for box in boxes]
        likely_count = sum(box.is_likely_mistake for box in boxes[:2]) if token else 1
        missing_transitions = [
            *self._dead_end_reasons(search, stop, expected),
            *self._missing_transition_reasons(search, stop, expected),
        ]
        calls = self._call_reasons(states, boxes[0].arcs if boxes else [], token)

        # The best reasons of each kind come first, so that the first few cover all kinds.
        yield from mismatches[:likely_count]
        yield from missing_transitions[:1]
        yield from calls[:1]
        yield from missing_transitions[1:2]
        yield from (*mismatches, *missing_transitions, *calls)

    def _left_context_reasons(self, search: TracedSearch) -> Iterator[Reason]:
        """Yield a reason for each left context that excludes the sentence's first words."""
        for arc, start, _ in search.crossed:
            operation = arc.operation
            ends_context = isinstance(operation, Mark) and operation.kind is MarkKind.LEFT_CONTEXT
            if ends_context and start > START_POSITION:
                left = self._text_between(START_POSITION, start)
                yield self._reason(arc, f"ends a left context, so '{left}' is no part of the match")

    def _rank_expected_boxes(
        self, expected: list[Arc], stop: int, token: str
    ) -> list[_ExpectedBox]:
        """Group the expected arcs by box, with the likeliest mistakes first.

        A box is a likely mistake if it has a word similar to the token, or if the rest of the
        sentence would have been read had the box read the token.
        """
        repairing: set[Arc] = set()
        if token and expected:
            retry = self._new_search(wildcard_token=stop)
            paths = self._run_to_end(retry) or [
                path for path in retry.items if path.position // TOKEN_STEP == self._end_token
            ]
            steps = (step for path in paths for step in retry.steps(path))
            repairing = {step.arc for step in steps if step.start // TOKEN_STEP == stop}

        arcs_by_box: dict[Rule, list[Arc]] = {}
        similarity = {arc: _typo_similarity(_term_of(arc), token) for arc in expected}
        for arc in sorted(expected, key=lambda arc: (-similarity[arc], arc not in repairing)):
            arcs_by_box.setdefault(self._box_of(arc), []).append(arc)
        return [
            _ExpectedBox(arcs, bool(similarity[arcs[0]]) or arcs[0] in repairing)
            for arcs in arcs_by_box.values()
        ]

    def _mismatch_reason(self, arcs: list[Arc], stop: int, stop_description: str) -> Reason:
        """Say what a box reads instead of the token at the stop."""
        # A lone punctuation mark is quoted, to set it apart from the message's own.
        terms = [
            term if len(term) > 1 or term.isalnum() else f"'{term}'"
            for term in _describe_terms(arcs)
        ]
        listing = join_with_or(truncate_list(terms, MAX_TERMS_NAMED, "{} more"))
        if stop == self._end_token:
            return self._reason(arcs[0], f"still needs {listing} when the sentence ends")
        message = f"reads {listing}, and not {stop_description}"
        if any(isinstance(_term_of(arc), DictionaryLookup) for arc in arcs):
            codes = [
                ":".join(["+".join(entry.codes.grammatical), *entry.codes.inflections])
                for entry in self._machine.lexicon.entries(self._token(stop))
            ]
            message += f", which is {join_with_or(codes) if codes else 'in no dictionary'}"
        return self._reason(arcs[0], message)

    def _dead_end_reasons(
        self, search: TracedSearch, stop: int, expected: list[Arc]
    ) -> list[Reason]:
        """Name the first box without transitions, if any, of each graph active at the stop."""
        last_arcs = (step.arc for step in search.crossed if step.end // TOKEN_STEP == stop)
        automata = dict.fromkeys(
            self._network.automaton_of(arc.target) for arc in (*last_arcs, *expected)
        )
        return list(filter(None, map(self._network.dead_ends.get, automata)))

    def _missing_transition_reasons(
        self, search: TracedSearch, stop: int, expected: list[Arc]
    ) -> list[Reason]:
        """Name the boxes that may lack a transition: those read last, and initial boxes.

        A reason comes earlier if `_guess_target` finds a box for the transition to lead to.
        """
        network = self._network
        with_target: list[Reason] = []
        without_target: list[Reason] = []
        for arc, start, end in search.crossed:
            ends_box = not self._machine.tables.states[arc.target].reads
            if end // TOKEN_STEP == stop and ends_box and (text := self._text_between(start, end)):
                has_target, target = self._guess_target(network.automaton_of(arc.target), stop)
                reason = self._reason(arc, f"has read '{text}', but does not lead to {target}")
                (with_target if has_target else without_target).append(reason)

        if stop < self._end_token:
            started = {network.automaton_of(step.arc.target) for step in search.crossed}
            box_by_entry_state = {entry: box for box, (entry, _) in network.box_states.items()}
            for automaton in dict.fromkeys(network.automaton_of(arc.target) for arc in expected):
                has_target, target = self._guess_target(automaton, stop)
                is_suspect = automaton not in started or automaton in network.unreachable_boxes
                if has_target and is_suspect:
                    box = box_by_entry_state[automaton.initial]
                    message = f"{box.name} does not lead to {target}"
                    with_target.append(Reason(message, box.location))
        return with_target + without_target

    def _guess_target(self, automaton: Automaton, stop: int) -> tuple[bool, str]:
        """Return whether a missing transition has a plausible target, and a phrase that names it.

        A plausible target is a box of the graph that reads the token at the stop, or else one that
        is unreachable.
        """
        network, token = self._network, self._token(stop)
        if not token:
            return False, "the end"
        terms = {term for term, _ in self._machine.symbol_table.symbols[self._symbols[stop]].reads}
        for box, (entry, _) in network.box_states.items():
            if network.automaton_of(entry) == automaton and terms & set(self._first_terms(entry)):
                return True, f"{box.name}, which reads '{token}'"
        if unreachable := network.unreachable_boxes.get(automaton):
            return True, f"a box that reads '{token}'; {unreachable} cannot be reached"
        return False, f"a box that reads '{token}'"

    def _first_terms(self, entry_state: int) -> Iterator[int]:
        """Yield the terms with which a box can begin, those of its subgraphs included."""
        tables = self._machine.tables
        yield from tables.states[entry_state].reads
        for automaton, _ in tables.states[entry_state].calls:
            yield from tables.first_set(tables.automata[automaton].initial) or ()

    def _call_reasons(self, states: list[int], likeliest: list[Arc], token: str) -> list[Reason]:
        """Name the calls that failed at the stop, first those that lead to the `likeliest` arcs."""
        tables = self._machine.tables
        arcs = (arc for state in states for arc in tables.epsilon_closure(state).others)
        expected_by_call = {
            arc: self._expected_arcs([tables.automata[arc.operation.automaton].initial])
            for arc in arcs
            if isinstance(arc.operation, CallOperation)
        }
        calls = sorted(
            expected_by_call, key=lambda call: set(likeliest).isdisjoint(expected_by_call[call])
        )
        problem = f"cannot begin with '{token}'" if token else "has nothing left to read"
        return [
            self._reason(call, f"calls {self._callee_name(call)}, which {problem}")
            for call in calls
        ]


def _term_of(arc: Arc) -> Term:
    assert isinstance(arc.operation, ReadOperation)
    return arc.operation.term


def _describe_terms(arcs: Iterable[Arc]) -> list[str]:
    return list(dict.fromkeys(describe_term(_term_of(arc)) for arc in arcs))


def _format_output(output: Output) -> str:
    return format_box(Box(output=output)).removeprefix("/")


def _typo_similarity(term: Term, token: str) -> float:
    """Return how similar a literal is to a token, or 0 if it is too different to be a typo."""
    if not isinstance(term, LiteralTerm):
        return 0
    matcher = SequenceMatcher(None, term.text.lower(), token.lower())
    ratio = matcher.ratio() if matcher.quick_ratio() >= _MIN_TYPO_SIMILARITY else 0
    return ratio if ratio >= _MIN_TYPO_SIMILARITY else 0


def _blocking_cause(arc: Arc) -> str:
    """Say why a context, a test or a term about spaces can have blocked a path at an arc."""
    operation = arc.operation
    if isinstance(operation, Mark):
        return _BLOCKING_CAUSES[operation.kind]
    assert isinstance(operation, ReadOperation)
    tests = tuple(part for part in operation.output if isinstance(part, VariableTest))
    causes = [_BLOCKING_CAUSES[operation.term]] if operation.term in _BLOCKING_CAUSES else []
    if tests:
        causes.append(f"the test {_format_output(tests)} fails")
    return join_with_or(causes)
