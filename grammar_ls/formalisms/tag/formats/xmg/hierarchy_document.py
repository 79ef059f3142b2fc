"""The document class for the type hierarchy of a TAG from the metagrammar compiler XMG."""

import re
from collections.abc import Iterable, Iterator

from grammar_ls.core.document import Files
from grammar_ls.core.index import IndexBlock
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.symbols import Occurrence, SymbolKind
from grammar_ls.formalisms.tag.formats.xmg.file_types import begins_like_xmg
from grammar_ls.formalisms.tag.model.meanings import FALSE, TypeHierarchy
from grammar_ls.formalisms.tag.model.symbols import ATTRIBUTE, FRAME_TYPE
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import Diagnostic, info
from grammar_ls.text.messages import pluralize
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import EMPTY_SPAN, Location, Span

_NAME = re.compile(r'<(?P<element>type|attr) val="(?P<name>[^"@][^"]*)"')


class XmgHierarchyDocument(IndexedDocument):
    """XMG's `more.mac`. It is generated, so it has only an index of its types and attributes."""

    noun = "type hierarchy of XMG"

    @lazy
    def contents(self) -> tuple[TypeHierarchy | None, str]:
        """The hierarchy, unless the file is unreadable, and a message about what was not read."""
        from grammar_ls.formalisms.tag.formats.xmg.hierarchy import read_hierarchy

        try:
            types, constraints, skipped_count = read_hierarchy(self.text.joined())
        except ValueError as error:
            return None, f"{self.path.name} cannot be read as a type hierarchy: {error}"
        message = ""
        if skipped_count:
            count = pluralize(skipped_count, "constraint is", "constraints are")
            message = f"in {self.path.name}, {count} skipped, since the markup is not known"
        return TypeHierarchy(types, constraints, Location(self.path, EMPTY_SPAN)), message

    def validate(self, files: Files) -> Iterable[Diagnostic]:
        _, message = self.contents
        return [info("semantics-skipped", EMPTY_SPAN, message)] if message else []

    def linked_documents(self, kind: SymbolKind, files: Files) -> Iterator[IndexedDocument]:
        """Yield this file, and XMG's other files in its folder."""
        yield self
        for path in files.list_files(self.path.parent):
            is_candidate = path.suffix.lower() == ".xml" and path != self.path
            if is_candidate and begins_like_xmg(path, files):
                document = files.document(path)
                if isinstance(document, IndexedDocument):
                    yield document

    def index_blocks(self, span: Span) -> Iterable[tuple[int, IndexBlock]]:
        return [(0, self._index)]

    @lazy
    def _index(self) -> IndexBlock:
        return IndexBlock(self._find_names())

    def _find_names(self) -> Iterator[Occurrence]:
        """Yield every type and attribute. The first mention of each counts as its definition."""
        defined = {(FRAME_TYPE, FALSE)}
        for match in _NAME.finditer(self.text.joined()):
            kind = FRAME_TYPE if match["element"] == "type" else ATTRIBUTE
            name, span = to_nfc(match["name"]), Span(*match.span("name"))
            yield Occurrence(kind, name, span, None if (kind, name) in defined else span)
            defined.add((kind, name))
