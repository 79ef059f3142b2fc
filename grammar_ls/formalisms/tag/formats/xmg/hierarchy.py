"""Reads the type hierarchy that the metagrammar compiler XMG writes, usually as `more.mac`.

The file lists every conjunction of elementary types that a node may have, each with the attributes
that it requires. That list grows exponentially with the number of types, and is reduced here to the
few Horn clauses that have it as their models. The file then repeats the author's own constraints,
of which those about attributes are not all implied by the list.

XMG has changed the markup of constraints several times, and every form is read. The file is large
and generated, so it is parsed in one go by lxml, and not by the editor's incremental parser.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

from lxml import etree
from lxml.etree import _Element as Element

from grammar_ls.formalisms.tag.model.meanings import FALSE, FrameDescription, TypeConstraint
from grammar_ls.formalisms.tag.model.type_lattice import TypeLattice
from grammar_ls.text.normalization import to_nfc

_VARIABLE = re.compile(r"@.*|_\w*\d|true|")
"""What stands in place of a type where any value will do."""

_PROLOG_REQUIREMENT = re.compile(r"([^\s,]+)-([^\s,]+),([^\s,]+)")
"""An attribute, its type and its value, as the first versions of XMG wrote them."""

_IDENTITY = FrameDescription(links=("same",))


class HierarchyContents(NamedTuple):
    """What a hierarchy file says."""

    types: tuple[str, ...]
    constraints: tuple[TypeConstraint, ...]
    skipped_count: int
    """The number of constraints whose markup is not understood."""


class _Requirement(NamedTuple):
    """An attribute that a conjunction of types requires."""

    path: tuple[str, ...]
    type: str
    variable: str
    """The name of the value. Paths with the same one must meet."""


def read_hierarchy(text: str) -> HierarchyContents:
    """Read a hierarchy file. Raises `ValueError`, with the cause, if it is not one."""
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, remove_blank_text=True, remove_comments=True
    )
    try:
        root = etree.fromstring(to_nfc(text).encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        raise ValueError(f"it is not well-formed XML ({error.msg})") from None
    if root.tag != "type_info":
        raise ValueError(f"its root element is <{root.tag!s}>, and not <type_info>")

    requirements = {
        frozenset(_read_types(conjunction)): tuple(_read_requirements(entry))
        for entry in root.iterfind("hierarchy/entry")
        for conjunction in entry.iterchildren("ctype")
    }
    lattice = TypeLattice(requirements)
    constraints = [*lattice.find_implications(), *_generalize_requirements(requirements, lattice)]
    types = set(lattice.types)

    skipped_count = 0
    for element in root.iterfind("type_constraints/*"):
        stated = _read_constraint(element)
        skipped_count += not stated
        for constraint in stated:
            # The list of conjunctions has the last word on how types combine.
            if not requirements or any(side.attributes for side in constraint):
                constraints.append(constraint)
                types.update(*(part.types for side in constraint for part in side.walk()))
    if not (types or constraints):
        raise ValueError("it declares no types")
    distinct = tuple(dict.fromkeys(constraints))
    return HierarchyContents(tuple(sorted(types - {FALSE})), distinct, skipped_count)


def _read_types(conjunction: Element) -> list[str]:
    return list(filter(None, [element.get("val") for element in conjunction]))


def _read_path(parent: Element) -> tuple[str, ...]:
    return tuple([attribute.get("val", "") for attribute in parent.iter("attr")])


def _typed(names: Iterable[str]) -> FrameDescription:
    return FrameDescription(frozenset(name for name in names if not _VARIABLE.fullmatch(name)))


def _read_requirements(entry: Element) -> Iterator[_Requirement]:
    for element in entry.iter("constraint"):
        if path := _read_path(element):
            values = {child.tag: child.get("val", "") for child in element}
            yield _Requirement(path, values.get("type", ""), values.get("val", ""))
        elif match := _PROLOG_REQUIREMENT.search(element.text or ""):
            yield _Requirement((match[1],), match[2], match[3])


def _generalize_requirements(
    requirements: dict[frozenset[str], tuple[_Requirement, ...]], lattice: TypeLattice
) -> Iterator[TypeConstraint]:
    """Yield a constraint for each requirement, on the most general conjunctions that have it."""
    split = cache(lambda required: list(_split_requirements(required)))
    conditions: dict[FrameDescription, list[frozenset[str]]] = defaultdict(list)
    for types in sorted(requirements, key=len):
        for consequence in split(requirements[types]):
            if not any(map(types.issuperset, conditions[consequence])):
                conditions[consequence].append(types)
                yield TypeConstraint(FrameDescription(lattice.find_generator(types)), consequence)


def _split_requirements(requirements: Sequence[_Requirement]) -> Iterator[FrameDescription]:
    """Yield one description for the type of each path, and one for each two paths that meet."""
    for path, type_name, _ in requirements:
        yield FrameDescription.at_path(path, _typed([type_name]))
    for first, second in combinations(sorted(requirements), 2):
        if first.variable and first.variable == second.variable and first.path != second.path:
            yield _path_identity(first.path, second.path, _IDENTITY)


def _path_identity(
    first: Sequence[str], second: Sequence[str], value: FrameDescription
) -> FrameDescription:
    return _conjoin(
        [FrameDescription.at_path(path, value) for path in sorted([first, second], key=list)]
    )


def _conjoin(parts: Sequence[FrameDescription]) -> FrameDescription:
    return FrameDescription(
        frozenset[str]().union(*(part.types for part in parts)),
        tuple(attribute for part in parts for attribute in part.attributes),
        tuple(link for part in parts for link in part.links),
    )


def _read_constraint(element: Element) -> list[TypeConstraint]:
    """Read an implication, or an equivalence as two. Return none if the markup is unknown."""
    if [child.tag for child in element] not in (["antecedent", "consequent"], ["ctype1", "ctype2"]):
        return []
    condition, consequence = _read_side(element[0], "given"), _read_side(element[1], "same")
    if condition is None or consequence is None:
        return []
    constraint, operator = TypeConstraint(condition, consequence), element.get("type", "implies")
    if operator == "is_equivalent":
        return [constraint, TypeConstraint(consequence, condition)]
    return [constraint] if operator == "implies" else []


def _read_side(side: Element, link: str) -> FrameDescription | None:
    """Read a conjunction of types, typed paths and paths that meet, which share the link `link`."""
    children = list(side)
    match [child.tag for child in children]:
        case tags if set(tags) <= {"type"}:
            return _typed(_read_types(side))
        case ["ctype"]:
            return _typed(_read_types(children[0]))
        case ["path", "ctype"]:
            path, types = children
            return FrameDescription.at_path(_read_path(path), _typed(_read_types(types)))
        case ["path", "path"]:
            first, second = map(_read_path, children)
            return _path_identity(first, second, FrameDescription(links=(link,)))
        case tags if set(tags) <= {"type_constraint", "attr_type", "path_identity"}:
            parts = [
                _read_side(child, f"{link}{number or ''}") for number, child in enumerate(children)
            ]
            return None if None in parts else _conjoin(list(filter(None, parts)))
    return None
