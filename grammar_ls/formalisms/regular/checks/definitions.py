"""Names that are taken twice, defined by themselves, or never used."""

from collections.abc import Iterator

from grammar_ls.automata.reachability import cycles
from grammar_ls.formalisms.regular.model.expressions import Expression, whole_number
from grammar_ls.formalisms.regular.model.source import Placed, RegularSource, Scope
from grammar_ls.text.diagnostics import Diagnostic, error, warning


def called(expression: Expression, scope: Scope) -> Placed | None:
    if expression.operator == "FUNCTION":
        return scope.get("FUNCTION", expression.text("NAME"))
    return scope.get("MACRO", expression.text()) if expression.operator == "PRE-DEF" else None


def check_definitions(source: RegularSource, scope: Scope) -> Iterator[Diagnostic]:
    yield from _duplicates(source, scope)
    callees = {
        home: [callee for each in home.definition.calls if (callee := called(each, scope))]
        for each_source in scope.sources
        for home in each_source.definitions
    }
    # A circle needs a call that does not lead further up the file.
    forward = (
        home
        for home, its in callees.items()
        if any(c.offset >= home.offset or c.source is not home.source for c in its)
    )
    for cycle in cycles(forward, callees.__getitem__):
        for home in (each for each in cycle if each.source is source):
            call = next(each for each in home.definition.calls if called(each, scope) in cycle)
            others = ", ".join(f"'{each.name}'" for each in cycle[:6] if each != home)
            message = f"'{home.name}' is defined by itself" + f", through {others}" * bool(others)
            span = call.place("NAME" if call.operator == "FUNCTION" else "").shifted(home.offset)
            yield error("circular-definition", span, message)

    # A file without patterns is a library, whose users are elsewhere.
    used = {callee for each in callees.values() for callee in each}
    for home in source.definitions if source.patterns else ():
        element = home.definition.element
        is_callable = element in ("MACRO", "FUNCTION") and scope.get(element, home.name) == home
        if is_callable and home.name and home not in used:
            message = f"nothing uses the {element.lower()} '{home.name}'"
            yield warning("unused", home.name_span, message, faded=True)


def _duplicates(source: RegularSource, scope: Scope) -> Iterator[Diagnostic]:
    included = (home for each in scope.sources[1:] for home in each.definitions)
    shared = (home for home in included if home.definition.element != "PATTERN")
    names = {(home.definition.element, home.name): home for home in shared}
    ids: dict[int, Placed] = {}
    for home in source.definitions:
        element, written = home.definition.element, home.definition.id
        if not home.name:
            yield error("invalid-value", home.name_span, f"the {element.lower()} needs a name")
        elif (first := names.setdefault((element, home.name), home)) != home:
            place = first.source.place(first.name_span.start)
            message = f"there is already a {element.lower()} '{home.name}', at {place}"
            yield error("duplicate-name", home.name_span, message)
        number = whole_number(written.text) if written else None
        if written and number is not None and (first := ids.setdefault(number, home)) != home:
            message = f"the pattern '{first.name}' already has the ID {number}"
            yield error("duplicate-id", written.span.shifted(home.offset), message)
