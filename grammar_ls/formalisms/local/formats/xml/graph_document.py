"""The document of an XML graph: one graph of a local grammar, in a file whose root is `<graph>`.

The nodes of the graph are called boxes. A `<transduction>` is a box that reads text and may write
an output.
"""

from grammar_ls.core.document import Files
from grammar_ls.core.providers import RuleNameProvider
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.local.checks.xml_graph import check_final_box
from grammar_ls.formalisms.local.editor.gestures.changes import GraphFileEditor
from grammar_ls.formalisms.local.formats.single_graph import SingleGraphDocument
from grammar_ls.formalisms.local.formats.xml.document import SHARED_BINDINGS, LocalMarkupDocument
from grammar_ls.formalisms.local.formats.xml.graph_reader import (
    BOX_ELEMENTS,
    ParsedBox,
    build_graph,
    read_box,
    read_grf_properties,
)
from grammar_ls.formalisms.local.model.boxes import GrfProperties, MarkKind
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.symbols import ALPHABET, BOX, SUBGRAPH, VARIABLE
from grammar_ls.lazy import lazy
from grammar_ls.markup.bindings import ELEMENT_TEXT, Binding
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.schema import Schema
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import Span

_BOX_ID = {"id": Binding.single(BOX, defines=True)}


class GraphDocument(LocalMarkupDocument, SingleGraphDocument, RuleNameProvider):
    """An XML file that holds one graph, with an element for each box."""

    noun = "graph"
    schema = Schema("graph.xsd")
    bindings = {  # noqa: RUF012 - a ClassVar of the base class
        **SHARED_BINDINGS,
        **dict.fromkeys(("transduction", "final", *(kind.value for kind in MarkKind)), _BOX_ID),
        "recordstart": {**_BOX_ID, "varid": Binding.single(VARIABLE, defines=True)},
        "outputstart": {**_BOX_ID, "varid": Binding.single(VARIABLE, defines=True)},
        "recordstop": {**_BOX_ID, "varid": Binding.single(VARIABLE)},
        "outputstop": {**_BOX_ID, "varid": Binding.single(VARIABLE)},
        "graph": {"alphabet": Binding.single(ALPHABET)},
        "boxes": {"initialbox": Binding.single(BOX)},
        "transitions": {ELEMENT_TEXT: Binding.list_of(BOX)},
        "subgraph": {"pathname": Binding.single(SUBGRAPH, skip_if_attribute="repository")},
    }

    @lazy
    def _boxes(self) -> XmlNode | None:
        return self.root.child("boxes") if self.root else None

    @property
    def preview_range(self) -> Span:
        return self._boxes.span if self._boxes else self.text.span

    @lazy
    def _parsed_boxes(self) -> list[tuple[int, ParsedBox]]:
        return self._boxes.read_children_cached(read_box) if self._boxes else []

    @lazy
    def graphs(self) -> dict[str, Graph]:
        initial_id = self._boxes.get("initialbox") if self._boxes else ""
        has_global_variables = self.root is not None and self.root.get("variables") == "global"
        return {"": build_graph(self._parsed_boxes, initial_id, has_global_variables)}

    @lazy
    def file_diagnostics(self) -> list[Diagnostic]:
        diagnostics = [
            diagnostic.shifted(offset)
            for offset, parsed in self._parsed_boxes
            for diagnostic in parsed.diagnostics
        ]
        if self._boxes:
            diagnostics += check_final_box(self.graphs[""], self._boxes)
        return diagnostics

    def grf_properties(self, files: Files) -> GrfProperties:
        element = self.root.child("format") if self.root else None
        return GrfProperties() if element is None else read_grf_properties(element)

    def rule_name_at(self, offset: int) -> Span | None:
        name = self.occurrence_at(offset)
        return name.span if name and name.defines and name.role == "transduction" else None

    def file_editor(self, files: Files) -> GraphFileEditor:
        from grammar_ls.formalisms.local.editor.gestures.xml import XmlGraphEditor

        if self._boxes is None:
            raise UsageError(f"{display_path(self.path)}: the graph has no <boxes>")
        elements = list(self._boxes.children(*BOX_ELEMENTS))
        return XmlGraphEditor(self, self._boxes, elements, files)
