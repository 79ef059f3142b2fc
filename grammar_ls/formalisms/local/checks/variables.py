"""Variables that are used but never recorded, or recorded but never closed."""

from collections.abc import Iterable, Iterator

from grammar_ls.automata.reachability import reachable
from grammar_ls.formalisms.local.family import Family, callers, members_of
from grammar_ls.formalisms.local.model.graph import Box, MarkKind
from grammar_ls.formalisms.local.model.kinds import VARIABLE
from grammar_ls.formalisms.local.model.outputs import Capture, Variable
from grammar_ls.formalisms.local.source import GraphSource
from grammar_ls.language.document import Files
from grammar_ls.text.diagnostics import Diagnostic, warning

_STARTS = (MarkKind.RECORD_START, MarkKind.OUTPUT_START)
_STOPS = (MarkKind.RECORD_STOP, MarkKind.OUTPUT_STOP)


def relatives(source: GraphSource, files: Files) -> Family:
    """The graphs that can run together with those of a file."""
    return Family((m for each in _ancestors(source, files) for m in members_of(each)), files)


def check_variables(source: GraphSource, family: Family, files: Files) -> list[Diagnostic]:
    if next(source.find(VARIABLE), None) is None:
        return []
    # Looking for callers reads other files, so it waits until this one seems to be at fault.
    found = list(_check(source, family, [source]))
    return found and list(_check(source, relatives(source, files), _ancestors(source, files)))


def _ancestors(source: GraphSource, files: Files) -> list[GraphSource]:
    return reachable([source], lambda each: callers(each, files))


def _check(
    source: GraphSource, family: Family, ancestors: list[GraphSource]
) -> Iterator[Diagnostic]:
    visible = [m for m in family.members if m.source in ancestors or m.graph.has_global_variables]
    boxes = [node.box for member in visible for node in member.graph.nodes]
    everywhere = [node.box for member in family.members for node in member.graph.nodes]
    recorded = _recorded(boxes)
    opened, closed = _marked(everywhere, _STARTS), _marked(everywhere, _STOPS)

    for each in source.find(VARIABLE):
        if each.name not in recorded:
            reason = (
                "; a subgraph does, but its variables end with it" if each.name in opened else ""
            )
            message = f"nothing here records the variable '{each.name}'{reason}"
            yield warning("unrecorded-variable", each.span, message).suggesting(each.name, recorded)
        elif each.role in _STARTS and each.name not in closed:
            yield warning(
                "unclosed-variable", each.span, f"the variable '{each.name}' is never closed"
            )


def _marked(boxes: Iterable[Box], kinds: tuple[MarkKind, ...]) -> set[str]:
    return {box.mark.variable for box in boxes if box.mark and box.mark.kind in kinds}


def _recorded(boxes: list[Box]) -> set[str]:
    names = _marked(boxes, _STARTS)
    names |= {part.variable for box in boxes for part in box.output if isinstance(part, Capture)}
    if any(box.mark and box.mark.kind is MarkKind.MORPHOLOGY_START for box in boxes):
        # In morphological mode, `<V>/$v$` stores the entry and writes nothing.
        outputs = (box.output for box in boxes if box.first_lookup and len(box.output) == 1)
        names |= {part.name for (part,) in outputs if isinstance(part, Variable) and not part.field}
    return names
