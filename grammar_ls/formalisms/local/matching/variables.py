"""The values of variables along one path."""

from typing import NamedTuple

from grammar_ls.formalisms.local.model.graph import MarkKind


class Switch(NamedTuple):
    """A record box, with the rules of the graph that it stands in."""

    kind: MarkKind
    variable: str
    is_global: bool


class _Recording(NamedTuple):
    start: int | None = None
    end: int | None = None
    is_global: bool = True


class Variables:
    """Unitex's variables are a start and an end, set apart, and empty until both are there.

    The paper's belong to the call that starts them, hold what has been read so far while they are
    open, and do not change once they are stopped.
    """

    def __init__(self) -> None:
        self._scopes: list[dict[str, _Recording]] = [{}]

    def open_scope(self) -> None:
        self._scopes.append({})

    def close_scope(self) -> None:
        self._scopes.pop()

    def switch(self, switch: Switch, place: int) -> None:
        name = switch.variable
        if switch.kind is MarkKind.RECORD_START:
            scope = self._scopes[-1]
            end = scope.get(name, _Recording()).end if switch.is_global else None
            scope[name] = _Recording(place | 1, end, switch.is_global)
            return
        scope = self._scope_of(name)
        recording = scope.get(name, _Recording())
        if recording.is_global or recording.end is None:
            scope[name] = recording._replace(end=place)

    def extent(self, name: str, place: int) -> tuple[int, int]:
        """The places between which a variable's text lies, when it is asked for at `place`."""
        start, end, is_global = self._scope_of(name).get(name, _Recording())
        if start is None or (end is None and is_global):
            return (0, 0)
        return (start, place if end is None else end)

    def _scope_of(self, name: str) -> dict[str, _Recording]:
        return next((each for each in reversed(self._scopes) if name in each), self._scopes[-1])
