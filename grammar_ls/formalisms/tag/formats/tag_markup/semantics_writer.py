"""Builds the `<tag>` markup for a TAG's semantics: meanings and the type hierarchy.

A link is a coreference variable. One that occurs only once in its scope is left out.
"""

from collections import Counter
from collections.abc import Callable, Container, Iterator

from grammar_ls.formalisms.tag.model.features import Atoms
from grammar_ls.formalisms.tag.model.meanings import (
    FALSE,
    FrameDescription,
    Meaning,
    TypeHierarchy,
    meaning_links,
)
from grammar_ls.formalisms.tag.model.notation import format_atoms
from grammar_ls.markup.writing import OutputElement


def hierarchy_element(hierarchy: TypeHierarchy) -> OutputElement:
    """Return a `<hierarchy>`, which uses `is` and `<disjoint>` wherever they say enough."""
    supertypes: dict[str, set[str]] = {name: set() for name in hierarchy.types}
    elements = []
    for condition, consequence in hierarchy.constraints:
        is_about_types = not (condition.attributes or consequence.attributes)
        if is_about_types and len(condition.types) == 1 and FALSE not in consequence.types:
            supertypes[min(condition.types)] |= consequence.types
        elif is_about_types and len(condition.types) == 2 and FALSE in consequence.types:
            elements.append(OutputElement("disjoint", {"types": _join(condition.types)}))
        else:
            counts = Counter(meaning_links(Meaning((condition, consequence))))
            writer = MeaningWriter({link for link in counts if counts[link] > 1}, format_atoms)
            sides = [writer.value("if", condition), writer.value("then", consequence)]
            elements.append(OutputElement("constraint", content=sides))
    types = [
        OutputElement("type", {"name": name, "is": _join(names)})
        for name, names in supertypes.items()
    ]
    return OutputElement("hierarchy", content=types + elements)


class MeaningWriter:
    """Builds the elements for the semantic values of one link scope, such as a tree or a sense."""

    def __init__(self, shared_links: Container[str], write_atoms: Callable[[Atoms], str]) -> None:
        self._shared_links = shared_links
        self._write_atoms = write_atoms

    def meaning(self, meaning: Meaning | None) -> Iterator[OutputElement]:
        """Yield the `<frame>`, `<relation>` and `<literal>` elements of a meaning."""
        frames, relations, literals = meaning or Meaning()
        for frame in frames:
            yield self.value("frame", frame)
        for name, arguments in relations:
            content = [self.value("arg", argument) for argument in arguments]
            yield OutputElement("relation", {"name": name}, content)
        for label, predicate, arguments, is_negated in literals:
            content = [self.value("label", label)] if label else []
            content.append(self.value("predicate", predicate))
            content += (self.value("arg", argument) for argument in arguments)
            yield OutputElement("literal", {"negated": is_negated}, content)

    def value(self, tag: str, value: FrameDescription, name: str | None = None) -> OutputElement:
        """Return an element that stands for a value. `name` is that of an attribute."""
        links = " ".join(link for link in value.links if link in self._shared_links)
        attributes = {"name": name, "link": links or None, "types": _join(value.types)}
        children = [self.value("attr", nested, attribute) for attribute, nested in value.attributes]
        return OutputElement(tag, attributes, children or self._write_atoms(value.atoms))


def _join(types: frozenset[str] | set[str]) -> str | None:
    return " ".join(sorted(types)) or None
