"""Turns a change to a local grammar's graph into text edits of its XML file.

Each box, a node of the graph, is an element. Content arrives in Unitex's notation, and is
translated. The edits are kept small, so that the author's comments and indentation survive.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import count
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.local.editor.escaping import escape_content
from grammar_ls.formalisms.local.editor.gestures.changes import GraphChange, GraphFileEditor, NewBox
from grammar_ls.formalisms.local.formats.grf.content_reader import read_content
from grammar_ls.formalisms.local.formats.grf.content_writer import InexpressibleError, format_box
from grammar_ls.formalisms.local.formats.xml.graph_writer import (
    INLINE_ELEMENTS,
    box_element,
    input_element,
    write_graph,
)
from grammar_ls.formalisms.local.formats.xml.term_writer import output_elements
from grammar_ls.formalisms.local.model.boxes import (
    Box,
    GraphNode,
    Phrase,
    SubgraphCall,
)
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.model.terms import Term
from grammar_ls.markup.editing import (
    append_child,
    escape_preserving_spaces,
    remove_element,
    set_element_text,
    sibling_separator,
)
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.writing import OutputElement, write_markup
from grammar_ls.text.diagnostics import Severity
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import Edit, Span

_GRAPH_SUFFIXES = ("", ".grf", ".xml", ".graph.xml", ".rtn.xml")


class XmlGraphEditor(GraphFileEditor):
    """An editor of one XML graph."""

    def __init__(
        self, source: GraphSource, boxes: XmlNode, elements: Sequence[XmlNode], files: Files
    ) -> None:
        """Take the `<boxes>` element, and the element of each of the graph's nodes in order."""
        super().__init__(source)
        self._source = source
        self._text = source.text
        self._parent = boxes
        self._elements = elements
        self._files = files

    def unused_ids(self) -> Iterator[str]:
        taken = self.boxes.nodes
        return (name for name in map(str, count(len(self._elements))) if name not in taken)

    def text_edits(self, change: GraphChange) -> list[Edit]:
        self._check_transitions(change)
        edits, last_kept = [], None
        nodes = self.boxes.graph.nodes
        for name, node, element in zip(self.boxes.ids, nodes, self._elements, strict=True):
            if name in change.deleted:
                edits.append(remove_element(element, self._text))
                continue
            last_kept = element
            if name in change.contents:
                edits += self._set_content(node, element, change.contents[name])
            if name in change.positions and change.positions[name] != node.box.position:
                edits += _set_position(element, *change.positions[name])
            edits += self._set_targets(element, node.box.targets, change.targets_of(name, node.box))
        if change.added:
            edits.append(self._append(change.added, last_kept))
        return edits

    def _check_transitions(self, change: GraphChange) -> None:
        """Raise `UsageError` if the change would link a comment, which XML cannot express."""
        comments = {name for name, node in self.boxes.nodes.items() if node.box.comment is not None}
        comments |= {box.id for box in change.added if _is_comment(box)}
        of_new_boxes = {box.id: list(box.targets) for box in change.added}
        for source, targets in (change.targets | of_new_boxes).items():
            if targets and not comments.isdisjoint([source, *targets]):
                raise UsageError("a comment has no transitions")

    def _append(self, added: Sequence[NewBox], sibling: XmlNode | None) -> Edit:
        """Return the edit that inserts new boxes after the last element that stays."""
        elements = []
        for new in added:
            if _is_comment(new):
                box = Box(comment=new.content.removeprefix("/"))
            else:
                box = replace(self._parse_typed(new.content, Box()), targets=tuple(new.targets))
            elements.append(box_element(GraphNode(new.id, 0, replace(box, position=new.position))))
        markup = self._serialize(elements, sibling or self._parent)
        if sibling is None:
            return append_child(self._parent, markup, self._text)
        end = sibling.span.end
        return Edit(Span(end, end), sibling_separator(sibling, self._text) + markup)

    def _set_targets(
        self, element: XmlNode, old: Sequence[str], new: Sequence[str]
    ) -> Iterator[Edit]:
        """Yield the edits that remove and add transitions. New ones go after the last old one."""
        if list(old) == list(new):
            return
        added = [target for target in new if target not in old]
        lists = list(element.children("transitions"))
        if not lists:
            markup = f"<transitions>{escape_preserving_spaces(' '.join(added))}</transitions>"
            yield append_child(element, markup, self._text)
        for index, transitions in enumerate(lists, 1):
            words = list(transitions.text().words())
            listed = [word.text for word in words]
            wanted = [target for target in listed if target in new]
            if index == len(lists):
                wanted += added
            if wanted and not words:
                yield set_element_text(transitions, " ".join(wanted))
            elif len(wanted) > len(listed) and wanted[: len(listed)] == listed:
                end = words[-1].span.end
                yield Edit(Span(end, end), f" {escape_preserving_spaces(' '.join(added))}")
            elif wanted != listed:
                span = Span(words[0].span.start, words[-1].span.end)
                yield Edit(span, escape_preserving_spaces(" ".join(wanted)))

    def subgraph_path(self, name: str) -> Path:
        path = self._source.path
        suffix = ".graph.xml" if path.name.endswith(".graph.xml") else ".xml"
        return path.with_name(name.removesuffix(suffix) + suffix)

    def subgraph_text(self, nodes: Sequence[GraphNode], path: Path) -> str:
        if any(node.box.comment is not None and node.box.targets for node in nodes):
            raise UsageError("a comment alone cannot become a subgraph")
        graph = Graph.from_nodes(nodes, nodes[0].id, self.boxes.graph.has_global_variables)
        return write_graph(graph, self._source.grf_properties(self._files), path, None).decode()

    def _set_content(self, node: GraphNode, element: XmlNode, typed: str) -> list[Edit]:
        """Return the edits that replace a box's content with text typed in Unitex's notation."""
        old = node.box
        if old.comment is not None:
            return [set_element_text(element, typed)]
        try:
            format_box(old)
        except InexpressibleError as failure:
            raise UsageError(f"edit this box in the text, since {failure}") from None

        new = replace(self._parse_typed(typed, old), targets=old.targets, position=old.position)
        new_element, inputs = box_element(node._replace(box=new)), element.child("inputs")
        if new.mark and new_element.name == element.name:
            variable = element.attribute("varid")
            if variable and new.mark != old.mark:
                return [Edit(variable.span, new.mark.variable)]
            return []
        input_elements = list(inputs.children()) if inputs else []
        is_same_kind = new_element.name == element.name and new.repetition == old.repetition
        has_element_per_input = 0 < len(input_elements) == len(old.inputs)
        if not (is_same_kind and inputs and new.inputs and has_element_per_input):
            return [Edit(element.span, self._serialize([new_element], element))]

        edits = list(self._edit_inputs(input_elements, old, new))
        if format_box(Box(output=new.output)) != format_box(Box(output=old.output)):
            edits.append(self._edit_output(inputs, element.child("output"), new))
        return edits

    def _edit_inputs(self, elements: list[XmlNode], old: Box, new: Box) -> Iterator[Edit]:
        """Yield the edits that change a box's alternatives. Unchanged ones keep their markup."""
        before, after = ([format_box(Box((item,))) for item in box.inputs] for box in (old, new))
        changes = SequenceMatcher(None, before, after).get_opcodes()
        for change, start, end, new_start, new_end in changes:
            if change == "equal":
                continue
            sibling = elements[min(start, len(elements) - 1)]
            separator = sibling_separator(sibling, self._text)
            markup = separator.join(
                self._serialize([input_element(alternative)], sibling)
                for alternative in new.inputs[new_start:new_end]
            )
            if change == "replace":
                yield Edit(sibling.span, markup)
            elif change == "insert" and start < len(elements):
                yield Edit(Span(sibling.start, sibling.start), markup + separator)
            elif change == "insert":
                yield Edit(Span(sibling.span.end, sibling.span.end), separator + markup)
            surplus = elements[start + 1 : end] if change == "replace" else elements[start:end]
            yield from (remove_element(item, self._text) for item in surplus)

    def _edit_output(self, inputs: XmlNode, output: XmlNode | None, new: Box) -> Edit:
        markup = self._serialize(list(output_elements(new.output)), output or inputs)
        if output is None:
            end = inputs.span.end
            return Edit(Span(end, end), sibling_separator(inputs, self._text) + markup)
        return Edit(output.span, markup) if markup else remove_element(output, self._text)

    def _parse_typed(self, typed: str, old: Box) -> Box:
        """Parse typed content, keeping the terms of the old box that were typed again.

        Raises `UsageError` for a syntax error, since XML cannot store malformed content.
        """
        content = read_content(escape_content(typed) or "<E>")
        for diagnostic in content.diagnostics:
            if diagnostic.severity is Severity.ERROR:
                raise UsageError(f"'{typed}': {diagnostic.message}")
        is_silent = any(call.is_silent for call in old.calls)
        original_terms = dict(_round_trip_terms(old))
        inputs: list[Phrase | SubgraphCall] = []
        for alternative in content.box.inputs:
            if isinstance(alternative, Phrase):
                terms = tuple(original_terms.get(term, term) for term in alternative.terms)
                inputs.append(alternative._replace(terms=terms))
            else:
                inputs.append(self._add_suffix(alternative)._replace(is_silent=is_silent))
        return replace(content.box, inputs=tuple(inputs))

    def _add_suffix(self, call: SubgraphCall) -> SubgraphCall:
        """Add to a call's target the file suffix of an existing graph, or else `.xml`.

        Unitex's notation names a subgraph without a suffix.
        """
        stem = call.target.removesuffix(".grf")
        for candidate in (call._replace(target=stem + suffix) for suffix in _GRAPH_SUFFIXES):
            path = self._source.resolve_call(candidate, self._files)
            if path and path.suffix in (".grf", ".xml") and self._files.exists(path):
                return candidate
        return call._replace(target=stem if stem.endswith(".xml") else f"{stem}.xml")

    def _serialize(self, elements: Sequence[OutputElement], sibling: XmlNode) -> str:
        """Return the markup of some elements, indented like an existing sibling."""
        documents = (
            write_markup(element, INLINE_ELEMENTS, display_path(self._source.path)).decode()
            for element in elements
        )
        # Each document loses its first line, the XML declaration, and its empty last line.
        lines = [line for document in documents for line in document.split("\n")[1:-1]]
        if separator := sibling_separator(sibling, self._text):
            return separator.join(lines)
        return "".join(line.lstrip(" ") for line in lines)


def _is_comment(box: NewBox) -> bool:
    """Return whether a new box is a comment, which begins with a slash as in Unitex."""
    return box.content.startswith("/")


def _round_trip_terms(box: Box) -> Iterator[tuple[Term, Term]]:
    """Yield what each term of a box becomes in Unitex's notation, paired with the term itself.

    The notation only approximates some terms, and those must not change when they are typed again.
    """
    for term in (term for phrase in box.phrases() for term in phrase.terms):
        text = format_box(Box((Phrase((term,)),)))
        match [phrase.terms for phrase in read_content(text).box.phrases()]:
            case [(reparsed,)]:
                yield reparsed, term


def _set_position(element: XmlNode, x: int, y: int) -> list[Edit]:
    edits, new_attributes = [], ""
    for name, number in (("posx", x), ("posy", y)):
        if value := element.attribute(name):
            edits.append(Edit(value.span, str(number)))
        else:
            new_attributes += f' {name}="{number}"'
    # New attributes go after the closing quote of the last one, or else after the name.
    tag = element.element.start_tag
    end = element.start + (tag.attributes[-1].end if tag.attributes else tag.name_span.end)
    if new_attributes:
        edits.append(Edit(Span(end, end), new_attributes))
    return sorted(edits, key=lambda edit: edit.span)
