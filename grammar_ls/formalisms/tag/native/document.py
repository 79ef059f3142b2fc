"""A grammar in the `<tag>` markup."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from grammar_ls.formalisms.tag.checks.lexicon import Fitting
from grammar_ls.formalisms.tag.checks.names import Placed, duplicates, rare_names, suggest
from grammar_ls.formalisms.tag.checks.usage import check_usage
from grammar_ls.formalisms.tag.document import TagMarkupDocument, enclosing
from grammar_ls.formalisms.tag.model import kinds
from grammar_ls.formalisms.tag.model.inventory import Inventory, start_categories
from grammar_ls.formalisms.tag.model.kinds import FAMILY, LINK, TREE
from grammar_ls.formalisms.tag.model.trees import Elementary, NodeType, Tree
from grammar_ls.formalisms.tag.model.words import Word
from grammar_ls.formalisms.tag.native.reading import CATEGORY_LINK, read_tree, read_word, type_of
from grammar_ls.formalisms.tag.native.spelling import SGML, respell
from grammar_ls.formalisms.tag.reading import names_in, span_of
from grammar_ls.language.document import Files
from grammar_ls.language.grammar import Export, Grammar, GrammarDocument
from grammar_ls.language.pictures import Gesture, Picture
from grammar_ls.language.problems import refuse_errors
from grammar_ls.language.symbols import Kind, Occurrence
from grammar_ls.lazy import lazy
from grammar_ls.markup import nodes as xml
from grammar_ls.markup.bindings import TEXT, Binding
from grammar_ls.markup.completion import ValueSlot
from grammar_ls.markup.schema import Schema
from grammar_ls.text.accents import compose
from grammar_ls.text.diagnostics import Diagnostic, Severity, error, warning
from grammar_ls.text.spans import Edit, Location, Span

_SLOTS = {
    ("n", "select"): (FAMILY, TREE),
    ("word", "trees"): (FAMILY, TREE),
    ("word", "cat"): (kinds.CATEGORY,),
    ("val", TEXT): (kinds.CATEGORY,),
    ("val", "link"): (LINK,),
    ("f", "name"): (kinds.FEATURE,),
    ("f", TEXT): (kinds.VALUE,),
    ("l", "id"): (LINK,),
    ("fs", "node"): (kinds.NODE,),
    ("coanchor", "node"): (kinds.NODE,),
}


class _Member(NamedTuple):
    """An `<et>`, or a `<t>` that stands directly in a family."""

    element: xml.Node
    trees: list[xml.Node]
    family: str
    name: str


class TagDocument(TagMarkupDocument, GrammarDocument):
    noun = "tree-adjoining grammar"
    schema = Schema("tag.xsd")
    bindings = {  # noqa: RUF012 - a ClassVar of the base class
        "tf": {"name": Binding.one(FAMILY, defines=True)},
        "et": {"name": Binding.one(TREE, defines=True)},
        "t": names_in(read_tree),
        "word": names_in(read_word),
    }
    link_scopes = ("et", "t", "word")
    outlined = (TREE, FAMILY, kinds.WORD)

    # What the file holds

    def _top_level(self, *names: str) -> Iterator[xml.Node]:
        for each in self.root.children("ts", *names) if self.root else ():
            yield from each.children(*names) if each.name == "ts" else [each]

    @lazy
    def _members(self) -> list[_Member]:
        found: list[_Member] = []
        for holder in self._top_level("tf", "et"):
            family = _name_of(holder) if holder.name == "tf" else ""
            members = holder.children("t", "et") if holder.name == "tf" else [holder]
            for number, each in enumerate(members, 1):
                trees = list(each.children("t")) if each.name == "et" else [each]
                names = [_name_of(each), *map(_name_of, trees), each.get("id")]
                made_up = f"{family}#{number}" if family else f"#{len(found) + 1}"
                found.append(_Member(each, trees, family, next(filter(None, names), made_up)))
        return found

    @lazy
    def _words(self) -> list[xml.Node]:
        return [word for each in self._top_level("lexicon") for word in each.children("word")]

    @lazy
    def _inventory(self) -> Inventory:
        elementaries = []
        for element, elements, family, name in self._members:
            trees = tuple(filter(None, (each.read(read_tree).content for each in elements)))
            if trees and len(trees) == len(elements):
                location = Location(self.path, span_of(element, "name"))
                starts = tuple(each.start for each in elements)
                elementaries.append(Elementary(name, family, location, element.span, trees, starts))
        words = [
            Word(*each.read(read_word).content, Location(self.path, span_of(each, "form")))
            for each in self._words
        ]
        return Inventory(elementaries, words)

    @lazy
    def _names(self) -> list[list[Placed]]:
        """For each stretch that has links of its own."""
        trees = [[(t.start, t.read(read_tree).occurrences) for t in m.trees] for m in self._members]
        return trees + [[(each.start, each.read(read_word).occurrences)] for each in self._words]

    # Checks

    def validate(self, files: Files) -> Iterable[Diagnostic]:
        return [*super().validate(files), *self._own_findings]

    @lazy
    def _own_findings(self) -> list[Diagnostic]:
        trees = [tree for member in self._members for tree in member.trees]
        found = [each.shifted(t.start) for t in trees for each in t.read(read_tree).diagnostics]

        families = [(_name_of(each), span_of(each, "name")) for each in self._top_level("tf")]
        names = [each for member in self._members for each in _tree_names(member)]
        found += duplicates("family", families, self.text)
        found += duplicates("tree", names, self.text)

        known = dict(families + names)
        references = (
            each.shifted(start)
            for scope in self._names
            for start, occurrences in scope
            for each in occurrences
            if each.kind is TREE and each.name not in known
        )
        faults = (
            (error("unknown-tree", span, f"there is no tree or family '{name}'"), name)
            for _, name, span, _, _ in references
        )
        return found + suggest(faults, known)

    def advise(self, files: Files) -> Iterator[Diagnostic]:
        for scope in self._names:
            yield from _single_links(scope)
        yield from rare_names([each for scope in self._names for each in scope])

        faulty = self._faulty(files)
        fitting = Fitting(self._inventory, faulty)
        yield from check_usage(self._inventory, start_categories(files.options), faulty)
        yield from fitting.unanchored_trees()
        yield from fitting.unfit_words()

    def _faulty(self, files: Files) -> set[Elementary]:
        """Those with an error in them, which says all that there is to say of them."""
        errors = (each for each in self.validate(files) if each.severity is Severity.ERROR)
        elements = (self.node_at(each.span.start) for each in errors)
        holders = (enclosing(each, "t", "et") for each in elements if each)
        starts = {t.start for each in holders if each for t in (each, *each.children("t"))}
        return {each for each in self._inventory.elementaries if not starts.isdisjoint(each.starts)}

    # Names. A reference is read as one to a tree, until a family turns out to have its name.

    @lazy
    def _families(self) -> frozenset[str]:
        return frozenset(self.defined(FAMILY, self.text.span))

    def _resolved(self, name: Occurrence) -> Occurrence:
        is_family = name.kind is TREE and not name.defines and name.name in self._families
        return name._replace(kind=FAMILY) if is_family else name

    def occurrences(self, span: Span | None = None) -> Iterator[Occurrence]:
        return map(self._resolved, super().occurrences(span))

    def find(self, kind: Kind, name: str | None = None) -> Iterator[Occurrence]:
        if kind not in (TREE, FAMILY):
            return super().find(kind, name)
        both = [*super().find(FAMILY, name), *map(self._resolved, super().find(TREE, name))]
        return (each for each in both if each.kind is kind)

    def kinds_in(self, slot: ValueSlot) -> Sequence[Kind]:
        parent = slot.node.parent
        place = (slot.node.name, slot.place)
        is_word = place == ("val", TEXT) and parent is not None and type_of(parent) is NodeType.LEX
        return () if is_word else _SLOTS.get(place, ())

    def trees_in(self, element: xml.Node) -> Sequence[Tree]:
        holder = enclosing(element, "t", "et", "tf")
        if holder is None:
            return []
        if holder.name == "t":
            return list(filter(None, [holder.read(read_tree).content]))
        return [tree for each in holder.children("t", "et") for tree in self.trees_in(each)]

    # Jobs

    def compile(self, files: Files) -> Grammar:
        from grammar_ls.formalisms.tag.grammar import TreeAdjoiningGrammar

        return TreeAdjoiningGrammar(self.path, self._inventory, files.options)

    def picture(self, files: Files) -> Picture:
        from grammar_ls.formalisms.tag.pictures import grammar_picture

        return grammar_picture(self._inventory.elementaries, is_editable=True)

    def gesture(self, gesture: Gesture, files: Files) -> Sequence[Edit]:
        from grammar_ls.formalisms.tag.native.gestures import edits_for

        elements = {each.start: each for member in self._members for each in member.trees}
        trees = [
            (tree, elements[start])
            for each in self._inventory.elementaries
            for tree, start in zip(each.trees, each.starts, strict=True)
        ]
        return edits_for(gesture, trees, self.text)

    def convert(self, output: Path, files: Files) -> Export:
        refuse_errors([self], files)
        return Export({output: respell(self.tree, self.text.newline, output)})


class SgmlDocument(TagDocument):
    dialect = SGML

    def validate(self, files: Files) -> Iterable[Diagnostic]:
        return [each for each in super().validate(files) if not self._is_only_case(each)]

    def _is_only_case(self, fault: Diagnostic) -> bool:
        """SGML's keywords may be in any case too, which the schema cannot say."""
        mended = (edit.replacement for fix in fault.fixes for edit in fix.edits)
        return fault.code == "invalid-value" and self.text[fault.span].lower() in mended

    def name_around(self, slot: ValueSlot, offset: int) -> Span:
        """A category may be begun as an entity."""
        start, end = span = super().name_around(slot, offset)
        typed = self.text[span]
        return Span(start + 1, end - typed.endswith(";")) if typed.startswith("&") else span


def _name_of(element: xml.Node) -> str:
    return compose(element.get("name"))


def _tree_names(member: _Member) -> Iterator[tuple[str, Span]]:
    """An `<et>` may repeat the name of its only tree."""
    named = [(_name_of(each), span_of(each, "name")) for each in member.trees]
    own = _name_of(member.element)
    if member.element.name == "et" and [own] != [name for name, _ in named]:
        yield own, span_of(member.element, "name")
    yield from named


def _single_links(scope: Sequence[Placed]) -> Iterator[Diagnostic]:
    links = [each.shifted(start) for start, names in scope for each in names if each.kind is LINK]
    counts = Counter(each.name for each in links)
    for each in links:
        # In place of a category, a link that leads nowhere stands for any.
        if counts[each.name] == 1 and each.role != CATEGORY_LINK:
            message = f"the link '{each.name}' has no other end, so it shares nothing"
            yield warning("single-link", each.span, message).suggesting(each.name, counts)
