"""What the two XML formats of local grammars share: a base document class, and name bindings.

One format holds a graph, and the other a recursive transition network (RTN).
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.core.symbols import SymbolKind
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.local.formats.document import LocalDocument
from grammar_ls.formalisms.local.model.masks import find_mask_codes
from grammar_ls.formalisms.local.model.outputs import CONDITION
from grammar_ls.formalisms.local.model.symbols import ALPHABET, CODE, INFLECTION, VARIABLE
from grammar_ls.markup.bindings import ELEMENT_TEXT, Binding, Bindings
from grammar_ls.markup.document import MarkupDocument
from grammar_ls.markup.root_info import file_head, read_root_info
from grammar_ls.markup.values import XmlValue
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.disk import relative_path, resolve_relative


def _mask_codes(value: XmlValue) -> Iterator[tuple[SymbolKind, XmlValue]]:
    """Yield each dictionary code in the text of a lexical mask, with its kind.

    In the mask `N+Hum:p`, `p` is an `INFLECTION`, and `N` and `Hum` are each a `CODE`.
    """
    mask = value.trimmed()
    for code in find_mask_codes(mask.text):
        yield (
            INFLECTION if code.sign == ":" else CODE,
            mask.slice(*code.span)._replace(text=code.name),
        )


def _compared_variable(value: XmlValue) -> Iterator[tuple[SymbolKind, XmlValue]]:
    """Yield the variable, if any, with which a `<test>`'s `condition` compares its `varid`."""
    condition = CONDITION.fullmatch(value.text)
    if condition and condition["variable"]:
        yield VARIABLE, value.slice(*condition.span("variable"))


SHARED_BINDINGS: Bindings = {
    "dicword": {ELEMENT_TEXT: Binding(_mask_codes)},
    "dicentry": {ELEMENT_TEXT: Binding(_mask_codes)},
    "var": {"varid": Binding.single(VARIABLE)},
    "test": {"varid": Binding.single(VARIABLE), "condition": Binding(_compared_variable)},
    "capture": {"varid": Binding.single(VARIABLE, defines=True)},
}
"""The attributes and texts that define or refer to names in both formats."""


class LocalMarkupDocument(LocalDocument, MarkupDocument):
    """A local grammar in XML, which is validated against its schema and then as a graph."""

    def validate(self, files: Files) -> Iterable[Diagnostic]:
        return [*MarkupDocument.validate(self, files), *LocalDocument.validate(self, files)]

    @property
    def named_alphabet_path(self) -> Path | None:
        reference = self.root.get("alphabet") if self.root else ""
        return resolve_relative(self.path.parent, reference) if reference else None

    def format_path(self, kind: SymbolKind, target: Path, folder: Path) -> str | None:
        """Return how this file refers to `target`, or `None` if its suffix does not suit `kind`."""
        suffixes = (".txt",) if kind is ALPHABET else (".xml", ".grf")
        return relative_path(target, folder) if target.suffix.lower() in suffixes else None

    def is_path_candidate(self, kind: SymbolKind, target: Path, files: Files) -> bool:
        """Return whether to offer a file as a completion. Only XML with another root is not."""
        root_info = None
        with suppress(GrammarLsError):
            root_info = read_root_info(file_head(partial(files.read_bytes, target)))
        return root_info is None or root_info.root in ("graph", "rtn")
