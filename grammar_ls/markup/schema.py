"""An XML Schema (XSD), loaded for validation and for looking up what it declares.

Two libraries read the same file. lxml validates documents, some forty times faster than xmlschema
does. xmlschema gives access to the declarations, which completion, hover and error messages need.
Both are imported on first use, and checking a valid file never needs xmlschema.
"""

import inspect
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from threading import Lock, local
from typing import TYPE_CHECKING, Any, cast

from grammar_ls.automata.reachability import reachable
from grammar_ls.lazy import lazy
from grammar_ls.markup.content_model import Particle
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.text.messages import join_with_or

if TYPE_CHECKING:
    from lxml import etree

_PACKAGE = Path(__file__).parent.parent
_IN_WHEEL, _IN_CHECKOUT = _PACKAGE / "schemas", _PACKAGE.parent / "schemas"

SCHEMA_FOLDER = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT

# libxml2 initialises its built-in types when it compiles its first schema. If two threads do that
# at once, the types stay corrupt for the rest of the process, so schemas are compiled under a lock.
_compile_lock = Lock()

_XML_NAMESPACE = "{http://www.w3.org/XML/1998/namespace}"

_TYPE_DESCRIPTIONS = {
    "integer": "a whole number",
    "nonNegativeInteger": "a whole number, 0 or more",
    "positiveInteger": "a whole number, 1 or more",
    "decimal": "a number",
}


@dataclass(frozen=True)
class AttributeDeclaration:
    """What the schema declares about an attribute."""

    name: str
    required: bool
    documentation: str
    choices: tuple[str, ...]
    """The allowed values, if the type is an enumeration or Boolean."""
    value_description: str
    """A description of the valid values for error messages, such as "a whole number"."""


XML_SPACE = AttributeDeclaration(
    name="xml:space",
    required=False,
    documentation="",
    choices=("default", "preserve"),
    value_description="default or preserve",
)
"""The declaration of `xml:space`, which holds even where a schema does not repeat it."""


class ElementDeclaration:
    """What the schema declares about an element. It wraps xmlschema's `XsdElement`."""

    def __init__(self, component: Any) -> None:
        self._component = component
        self.name: str = component.name
        self.documentation = _documentation(component) or _documentation(component.type)
        self.allows_text: bool = component.type.has_simple_content() or (
            component.type.has_mixed_content()
        )

    @lazy
    def attributes(self) -> dict[str, AttributeDeclaration]:
        named = (attribute for attribute in self._component.attributes.values() if attribute.name)
        return {attribute.name: attribute for attribute in map(_attribute_declaration, named)}

    @lazy
    def children(self) -> dict[str, "ElementDeclaration"]:
        """The declarations of the elements that it may contain, by name."""
        return {child.name: ElementDeclaration(child) for child in _named_children(self._component)}

    @lazy
    def allows_any_element(self) -> bool:
        """Whether its content model has a wildcard (`xs:any`), which allows any element."""
        return _has_wildcard(self._component)

    @lazy
    def choices(self) -> tuple[str, ...]:
        """The allowed texts, if its type is an enumeration or Boolean."""
        return _choices(self._component.type) if self._component.type.is_simple() else ()

    @lazy
    def value_description(self) -> str:
        """A description of the valid texts for error messages. It may be empty."""
        return _describe_type(self._component.type) if self._component.type.is_simple() else ""

    @lazy
    def content(self) -> Particle:
        """The content model, which says in what order the children may come."""
        group = self._component.type.model_group
        return Particle("sequence") if group is None else _to_particle(group)


class Schema:
    """One of the XSD files in `SCHEMA_FOLDER`, loaded lazily. Threads may share it."""

    def __init__(self, file_name: str) -> None:
        self.path = SCHEMA_FOLDER / file_name
        self._load_lock = Lock()
        self._thread_local = local()
        self._roots: dict[str, ElementDeclaration] | None = None

    def validator(self) -> "etree.XMLSchema":
        """Return lxml's validator for the calling thread.

        A validator stores the errors of its last run, so threads cannot share one.
        """
        from lxml import etree

        if not hasattr(self._thread_local, "validator"):
            with _compile_lock:
                self._thread_local.validator = etree.XMLSchema(file=str(self.path))
        return cast(etree.XMLSchema, self._thread_local.validator)

    @property
    def roots(self) -> dict[str, ElementDeclaration]:
        """The declarations of the elements that may be a document's root, by name."""
        with self._load_lock:
            if self._roots is None:
                import xmlschema

                schema = xmlschema.XMLSchema(self.path, allow="local")
                self._roots = {root.name: ElementDeclaration(root) for root in schema.root_elements}
        return self._roots

    def declaration(self, names: Iterable[str]) -> ElementDeclaration | None:
        """Return the declaration at a path of element names from the root, if there is one."""
        declaration = None
        candidates = self.roots
        for name in names:
            if (declaration := candidates.get(name)) is None:
                return None
            candidates = declaration.children
        return declaration

    def declaration_of(self, node: XmlNode | None) -> ElementDeclaration | None:
        """Return the declaration of an element in a document, if the schema has one there."""
        return (
            self.declaration(ancestor.name for ancestor in node.path_from_root()) if node else None
        )

    def vocabulary(self, name: str) -> Container[str] | None:
        """Return the names of the children that an element of this name may have, in any context.

        Return `None` for an unknown name. This is the parser's `Vocabulary`.
        """
        return self._vocabulary.get(name)

    @lazy
    def _vocabulary(self) -> Mapping[str, Container[str]]:
        vocabulary: dict[str, set[str]] = {}
        components = reachable((root._component for root in self.roots.values()), _named_children)
        for component in components:
            names = (child.name for child in _named_children(component))
            vocabulary.setdefault(component.name, set()).update(names)
        wildcard_names = (component.name for component in components if _has_wildcard(component))
        return {
            **vocabulary,
            **{
                name: _AllNamesExcept(vocabulary.keys() - vocabulary[name])
                for name in wildcard_names
            },
        }


@dataclass(frozen=True)
class _AllNamesExcept:
    """The set of all names except the given ones.

    These are the children that the parser's error recovery accepts in an unclosed element whose
    content has a wildcard (`xs:any`). The excluded names are those that the schema declares only
    elsewhere, so the unclosed element still ends before such an element.
    """

    names: Container[str]

    def __contains__(self, name: object) -> bool:
        return name not in self.names


def _named_children(component: Any) -> list[Any]:
    return [child for child in component.iterchildren() if child.name is not None]


def _has_wildcard(component: Any) -> bool:
    return any(child.name is None for child in component.iterchildren())


def prefixed_name(name: str) -> str:
    """Return an attribute's name with the prefix `xml:` in place of the expanded namespace."""
    return name.replace(_XML_NAMESPACE, "xml:")


def expanded_name(name: str) -> str:
    """Return an attribute's name with the namespace in place of the prefix `xml:`."""
    return name.replace("xml:", _XML_NAMESPACE)


def _documentation(component: Any) -> str:
    """Return a component's annotation, with each paragraph joined into one line."""
    annotation = component.annotation or getattr(component.ref, "annotation", None)
    paragraphs = inspect.cleandoc(str(annotation)).split("\n\n") if annotation else []
    return "\n\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)


def _attribute_declaration(component: Any) -> AttributeDeclaration:
    return AttributeDeclaration(
        prefixed_name(component.name),
        component.use == "required",
        _documentation(component),
        _choices(component.type),
        _describe_type(component.type),
    )


def _choices(simple_type: Any) -> tuple[str, ...]:
    choices = (
        ("true", "false") if simple_type.local_name == "boolean" else simple_type.enumeration or ()
    )
    return tuple(map(str, choices))


def _describe_type(simple_type: Any) -> str:
    if choices := _choices(simple_type):
        return join_with_or(choices)
    description = _TYPE_DESCRIPTIONS.get(simple_type.local_name) or _documentation(simple_type)
    return (description[:1].lower() + description[1:]).removesuffix(".")


def _to_particle(component: Any) -> Particle:
    """Convert a particle of xmlschema to ours. A wildcard becomes an empty sequence."""
    min_occurs, max_occurs = component.min_occurs, component.max_occurs
    if not hasattr(component, "model") and component.name is None:
        return Particle("sequence")
    if not hasattr(component, "model"):
        return Particle("element", min_occurs, max_occurs, name=component.name)
    return Particle(component.model, min_occurs, max_occurs, tuple(map(_to_particle, component)))
