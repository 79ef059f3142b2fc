"""The alphabet and the dictionaries that go with a grammar."""

from pathlib import Path
from typing import NamedTuple

from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.local.model.alphabet import UNICODE, Alphabet
from grammar_ls.formalisms.local.source import GraphSource
from grammar_ls.formalisms.local.unitex.alphabet_document import AlphabetDocument
from grammar_ls.formalisms.local.unitex.dictionary_document import DictionaryDocument
from grammar_ls.language.document import Document, Files
from grammar_ls.text.disk import shown

_HOW_TO_NAME = (
    "name one with --dictionary FILE, with 'dictionary: FILE' in a test file, "
    'or with dictionary = ["FILE"] in grammar-ls.toml'
)


class Resources(NamedTuple):
    alphabet_document: AlphabetDocument | None
    dictionaries: tuple[DictionaryDocument, ...]
    compressed: tuple[Path, ...]
    """Dictionaries in `Dela/` that cannot be read."""

    @property
    def alphabet(self) -> Alphabet:
        return self.alphabet_document.alphabet if self.alphabet_document else UNICODE

    @property
    def documents(self) -> list[Document]:
        return [*filter(None, [self.alphabet_document]), *self.dictionaries]

    @property
    def shortage(self) -> str | None:
        """What a graph that needs a dictionary must be told."""
        if self.compressed:
            return (
                "this needs a dictionary, and compressed ones such as "
                f"{self.compressed[0].name} are not read yet; for a .dic, {_HOW_TO_NAME}"
            )
        return None if self.dictionaries else f"this needs a dictionary; {_HOW_TO_NAME}"


def alphabet_path(source: GraphSource, files: Files) -> Path | None:
    named, own = files.options.alphabet, source.own_alphabet(files)
    return named or (own if own and files.exists(own) else None)


def resources_of(source: GraphSource, files: Files) -> Resources:
    """Those that the options name, or else those of the Unitex language folder around the graph."""
    path = alphabet_path(source, files)
    alphabet = files.document_as(path, AlphabetDocument) if path else None

    if named := files.options.dictionary:
        for each in named:
            if each.suffix.lower() == ".bin":
                message = "compressed dictionaries are not read yet; name the .dic instead"
                raise UnsupportedError(f"{shown(each)}: {message}")
        return Resources(
            alphabet, tuple(files.document_as(p, DictionaryDocument) for p in named), ()
        )

    beside = files.listing(path.parent / "Dela") if path else []
    found = (files.document(each) for each in beside if each.suffix.lower() == ".dic")
    dictionaries = tuple(each for each in found if isinstance(each, DictionaryDocument))
    sources = {each.path.stem for each in dictionaries}
    compressed = (each for each in beside if each.suffix == ".bin" and each.stem not in sources)
    return Resources(alphabet, dictionaries, tuple(compressed))
