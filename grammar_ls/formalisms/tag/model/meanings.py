"""The semantics of a TAG as its author wrote it: frames, flat semantics and the type hierarchy.

A frame is a typed feature structure (Kallmeyer and Osswald 2013), whose features are called
attributes. Flat semantics is a bag of labelled literals. Both are tied to the syntax by links, the
coreference variables of the tree or the sense in which they are written.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grammar_ls.formalisms.tag.model.features import Atoms, Description
from grammar_ls.text.spans import Location

FALSE = "false"
"""The type that nothing has. A constraint that implies it forbids its condition."""

TYPES_NOT_CHECKED = "types were not checked"
"""How every message about a missing hierarchy begins."""


class FrameDescription(NamedTuple):
    """A conjunction of constraints on one semantic value: a frame, an atom or a variable."""

    types: frozenset[str] = frozenset()
    """The elementary types, all of which the value must have."""
    attributes: tuple[tuple[str, "FrameDescription"], ...] = ()
    """Attributes with their values. An attribute may be repeated, and its values must unify."""
    links: tuple[str, ...] = ()
    atoms: Atoms = frozenset()

    @classmethod
    def at_path(cls, path: Sequence[str], value: "FrameDescription") -> "FrameDescription":
        """Return the description of a frame that has a value at a path of attributes."""
        for name in reversed(path):
            value = cls(attributes=((name, value),))
        return value

    def walk(self) -> Iterator["FrameDescription"]:
        """Yield this description, and those of its attributes at any depth."""
        yield self
        for _, value in self.attributes:
            yield from value.walk()


class Relation(NamedTuple):
    """A relation between nodes of frames. Unlike an attribute, it need not be a function."""

    name: str
    arguments: tuple[FrameDescription, ...]


class FlatLiteral(NamedTuple):
    """A literal of flat semantics, `label:predicate(arguments)`."""

    label: FrameDescription | None
    """The label, if there is one. An atom here is a constant that is new in each use of a tree."""
    predicate: FrameDescription
    arguments: tuple[FrameDescription, ...]
    is_negated: bool = False


class Meaning(NamedTuple):
    """What one elementary tree or one sense contributes to the semantics of a sentence."""

    frames: tuple[FrameDescription, ...] = ()
    relations: tuple[Relation, ...] = ()
    literals: tuple[FlatLiteral, ...] = ()

    @property
    def has_frames(self) -> bool:
        """Whether the meaning has a frame, even if only as the argument of a formula."""
        values = self.descriptions()
        return bool(self.frames) or any(value.types or value.attributes for value in values)

    def descriptions(self) -> Iterator[FrameDescription]:
        """Yield the description of every value, at any depth."""
        outermost = list(self.frames)
        for relation in self.relations:
            outermost += relation.arguments
        for label, predicate, arguments, _ in self.literals:
            outermost += filter(None, [label, predicate, *arguments])
        for description in outermost:
            yield from description.walk()


def meaning_links(meaning: Meaning | None) -> list[str]:
    """Return every occurrence of a link in a meaning."""
    return [link for value in (meaning or Meaning()).descriptions() for link in value.links]


class Sense(NamedTuple):
    """A lexical frame: the meaning that a word adds to any tree that it anchors.

    Senses with the same name are the alternative readings of an ambiguous word.
    """

    name: str
    interface: Description
    """Features that unify with the tree's interface, which ties the meaning to the tree's links."""
    meaning: Meaning | None
    location: Location


class TypeConstraint(NamedTuple):
    """A Horn clause over frames: a node that satisfies the condition must satisfy the consequence.

    The two descriptions share their links. A link that occurs twice says that two paths meet.
    """

    condition: FrameDescription
    consequence: FrameDescription

    @classmethod
    def between_types(cls, condition: Sequence[str], implied: Sequence[str]) -> "TypeConstraint":
        """Return the constraint that whatever has all of some types also has some others."""
        return cls(FrameDescription(frozenset(condition)), FrameDescription(frozenset(implied)))


class TypeHierarchy(NamedTuple):
    """The elementary types, and the constraints on them.

    Any types may combine in one node, unless a constraint forbids it.
    """

    types: tuple[str, ...]
    constraints: tuple[TypeConstraint, ...]
    location: Location
    constraint_locations: tuple[Location, ...] = ()
    """Where each constraint is written. It is empty if they are derived from a generated file."""

    def locate(self, constraint: TypeConstraint) -> Location:
        """Return where a constraint is written, or else where the hierarchy is."""
        if not self.constraint_locations:
            return self.location
        return self.constraint_locations[self.constraints.index(constraint)]
