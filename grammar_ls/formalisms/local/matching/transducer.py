"""The outputs of a match."""

from typing import NamedTuple

from grammar_ls.formalisms.local.matching.network import Arc, Enter, Network, Read
from grammar_ls.formalisms.local.matching.symbols import Symbol
from grammar_ls.formalisms.local.matching.tables import Tables
from grammar_ls.formalisms.local.matching.tokens import Tokens
from grammar_ls.formalisms.local.matching.traces import FIRST_PLACE, Event, Scope, Trace, Tracer
from grammar_ls.formalisms.local.matching.variables import Switch, Variables
from grammar_ls.formalisms.local.model.graph import Mark
from grammar_ls.formalisms.local.model.outputs import Variable
from grammar_ls.language.deadline import Deadline
from grammar_ls.language.options import Options
from grammar_ls.text.pages import LINE_END

MOST_REMEMBERED_PIECES = 1_000_000

_Template = tuple[str | tuple[int, int], ...]
"""An output, as characters and as stretches of the match that are still to be copied in."""


class _Templates(NamedTuple):
    found: list[_Template]
    truncated: bool


class Transducer:
    def __init__(
        self, network: Network, tables: Tables, symbols: list[Symbol], options: Options
    ) -> None:
        self._network = network
        self._symbols = symbols
        self._policy = options.output
        self._tracer = Tracer(tables, self._event, options.max_outputs)
        self._templates: dict[tuple[object, ...], _Templates] = {}
        self._size = 0

        operations = (arc.operation for arcs in network.arcs for arc in arcs)
        parts = [part for each in operations if isinstance(each, Read) for part in each.output]
        self._has_outputs = bool(parts)
        self._used = {part.name for part in parts if isinstance(part, Variable)}

    def outputs(
        self, tokens: Tokens, string: list[int], first: int, end: int, deadline: Deadline
    ) -> tuple[list[str], bool]:
        """The outputs from the token `first` to the place `end`, and whether there were more."""
        base = 2 * first
        if self._policy == "ignore" or not self._has_outputs:
            return [
                tokens.between(base + FIRST_PLACE, end) if self._policy == "merge" else ""
            ], False

        # Spans of the same symbols have the same paths. Of the next token, only its gap matters.
        last = end >> 1
        key = (*string[first:last], self._symbols[string[last]].gap, end & 1)
        templates = self._templates.get(key)
        if templates is None:
            symbols = [self._symbols[symbol] for symbol in string[first : last + 1]]
            templates = self._remember(key, symbols, end - base, deadline)

        outputs = {
            "".join(
                piece
                if isinstance(piece, str)
                else tokens.between(base + piece[0], base + piece[1])
                for piece in template
            )
            for template in templates.found
        }
        return sorted(outputs), templates.truncated

    def _remember(
        self, key: tuple[object, ...], symbols: list[Symbol], end: int, deadline: Deadline
    ) -> _Templates:
        traces = self._tracer.traces(symbols, end, deadline)
        templates = _Templates([self._template(t, end) for t in traces.found], traces.truncated)
        self._size += len(key) + sum(map(len, templates.found))
        if self._size > MOST_REMEMBERED_PIECES:
            self._templates.clear()
            self._size = 0
        self._templates[key] = templates
        return templates

    def _event(self, arc: Arc, place: int) -> Event | None:
        """What cannot show in an output is left out, so that it does not tell traces apart."""
        operation = arc.operation
        if isinstance(operation, Read) and operation.output:
            needs_place = self._policy == "merge" or not all(
                isinstance(p, str) for p in operation.output
            )
            return (place if needs_place else 0, operation.output)
        if isinstance(operation, Mark) and operation.variable in self._used:
            is_global = self._network.automaton_of(arc.target).has_global_variables
            return (place, Switch(operation.kind, operation.variable, is_global))
        if (
            isinstance(operation, Enter)
            and not self._network.automata[operation.automaton].has_global_variables
        ):
            return (0, Scope.OPEN)
        return None

    def _template(self, trace: Trace, end: int) -> _Template:
        pieces: list[str | tuple[int, int]] = []
        variables = Variables()
        copied = FIRST_PLACE
        for place, action in trace:
            if action is Scope.OPEN:
                variables.open_scope()
            elif action is Scope.CLOSE:
                variables.close_scope()
            elif isinstance(action, Switch):
                variables.switch(action, place)
            else:
                if self._policy == "merge" and copied < place:
                    pieces.append((copied, place))
                    copied = place
                for part in action:
                    if isinstance(part, Variable):
                        pieces.append(variables.extent(part.name, place))
                    elif isinstance(part, str):
                        pieces.append(LINE_END.sub(" ", part))
        return (*pieces, (copied, end)) if self._policy == "merge" else tuple(pieces)
