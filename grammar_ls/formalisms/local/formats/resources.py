"""Finds the linguistic resources of a local grammar or a text: the alphabet and the dictionaries.

These are Unitex's files. A dictionary is a text, `.dic`, or is compressed into an automaton,
`.bin`, with its lemmas and codes in an `.inf`. It can also be a dictionary graph, which writes
entries for the words of a text that it matches. Morphological mode, in which a grammar matches
inside words, may have dictionaries of its own.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.document import Document, Files
from grammar_ls.core.options import DICTIONARY
from grammar_ls.errors import FileError, LimitError
from grammar_ls.formalisms.local.formats.alphabet.document import AlphabetDocument
from grammar_ls.formalisms.local.formats.dela.document import DictionaryDocument
from grammar_ls.formalisms.local.formats.dela.inf_document import InfDocument
from grammar_ls.formalisms.local.formats.delas.reader import NOT_INFLECTED, is_delas_file
from grammar_ls.formalisms.local.formats.language_folder import LanguageFolder, find_language_folder
from grammar_ls.formalisms.local.model.alphabet import UNICODE, Alphabet
from grammar_ls.formalisms.local.model.named_files import (
    GRAPH_SUFFIXES,
    NamedFile,
    find_ignoring_case,
    find_named_file,
    find_relocated_file,
    find_source_or_compiled,
)
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.options import ALPHABET, LANGUAGE
from grammar_ls.text.disk import display_path

_COMPRESSED_SUFFIXES = (".bin", ".bin2")
_DICTIONARY_SUFFIXES = (".dic", *_COMPRESSED_SUFFIXES, *GRAPH_SUFFIXES)

NO_DICTIONARY = (
    "this needs a dictionary; name one with --dictionary FILE, with 'dictionary: FILE' in a test "
    'file, or with dictionary = ["FILE"] in grammar-ls.toml'
)


class CompressedFile(NamedTuple):
    """The path of a `.bin` dictionary, with the `.inf` file that goes with it."""

    path: Path
    inf: InfDocument


class DictionaryGraphFile(NamedTuple):
    """The path of a dictionary graph. It is parsed only for a grammar that looks words up."""

    path: Path


EntryFile = DictionaryDocument | CompressedFile
"""A dictionary that lists its entries, as opposed to a dictionary graph."""


@dataclass
class LinguisticResources:
    """The alphabet and the dictionaries with which a grammar is checked and run."""

    language: LanguageFolder | None
    alphabet_document: AlphabetDocument | None
    applied: list[EntryFile | DictionaryGraphFile] = field(default_factory=list)
    """The dictionaries to apply to a text, in the order in which they are named."""
    morphological: list[EntryFile] = field(default_factory=list)
    """The dictionaries of morphological mode."""
    read_errors: list[str] = field(default_factory=list)
    """A message for each dictionary of the language folder that cannot be read."""
    missing: list[str] = field(default_factory=list)
    """A message for each dictionary that the language folder names but does not have."""
    substitutions: list[str] = field(default_factory=list)
    """A message for each `.bin` that is used although it has a source."""

    @property
    def alphabet(self) -> Alphabet:
        alphabet = self.alphabet_document.alphabet if self.alphabet_document else UNICODE
        is_char_by_char = self.language and self.language.is_char_by_char
        return alphabet.char_by_char if is_char_by_char else alphabet

    @property
    def text_dictionaries(self) -> list[DictionaryDocument]:
        """The uncompressed `.dic` files."""
        return [file for file in self._distinct_files if isinstance(file, DictionaryDocument)]

    @property
    def compressed_dictionaries(self) -> list[CompressedFile]:
        return [file for file in self._distinct_files if isinstance(file, CompressedFile)]

    @property
    def dictionary_graphs(self) -> list[DictionaryGraphFile]:
        return [file for file in self.applied if isinstance(file, DictionaryGraphFile)]

    @property
    def _distinct_files(self) -> Iterable[EntryFile | DictionaryGraphFile]:
        return dict.fromkeys([*self.applied, *self.morphological])

    @property
    def dictionaries(self) -> list[DictionaryDocument | InfDocument]:
        """The documents that list the dictionaries' codes: the `.dic` and `.inf` files."""
        return [*self.text_dictionaries, *(file.inf for file in self.compressed_dictionaries)]

    @property
    def documents(self) -> list[Document]:
        """The documents that must be free of errors before the grammar runs."""
        return [self.alphabet_document] if self.alphabet_document else []

    @property
    def has_dictionaries(self) -> bool:
        return bool(self.applied or self.morphological)

    @property
    def dictionary_problem(self) -> str | None:
        """The warning for a graph that needs dictionaries, or `None` if they are all available."""
        if problems := self.read_errors + self.missing:
            return problems[0]
        return None if self.has_dictionaries else NO_DICTIONARY


def find_alphabet_path(owner: Document | Path, files: Files) -> Path | None:
    """Return the alphabet file that the options name, or else the default one, if it exists."""
    if configured := files.options[ALPHABET] or _find_own_alphabet_path(owner, files):
        return configured
    language = _find_language(owner, files)
    return language.alphabet_path if language else None


def _find_own_alphabet_path(owner: Document | Path, files: Files) -> Path | None:
    """Return the alphabet that a graph names itself, unless the option `language` overrides it."""
    path = owner.named_alphabet_path if isinstance(owner, GraphSource) else None
    return path if path and not files.options[LANGUAGE] and files.exists(path) else None


def _find_language(owner: Document | Path, files: Files) -> LanguageFolder | None:
    path = owner if isinstance(owner, Path) else owner.path
    return find_language_folder(path, files, _find_own_alphabet_path(owner, files))


def load_alphabet(owner: Document | Path, files: Files) -> LinguisticResources:
    """Return the resources of a document or a text, but without opening any dictionary."""
    path = find_alphabet_path(owner, files)
    alphabet_document = files.document_as(path, AlphabetDocument) if path else None
    return LinguisticResources(_find_language(owner, files), alphabet_document)


def load_resources(owner: Document | Path, files: Files) -> LinguisticResources:
    """Return the alphabet and the dictionaries of a document, or of the text at a path.

    If the options name no dictionary, those of the language folder are used. Raises `FileError` if
    a file that the options name is unreadable.
    """
    resources = load_alphabet(owner, files)
    language = resources.language
    finder = _DictionaryFinder(resources, files)

    if named_paths := files.options[DICTIONARY]:
        resources.applied = list(map(finder.open_named, named_paths))
    elif language:
        resources.applied = finder.open_default(language)

    names = language.morphological_dictionary_names if language else []
    morphological = finder.open_morphological(language, names) if language else []
    if named_paths or not names:
        morphological += resources.applied
    resources.morphological = [
        file for file in dict.fromkeys(morphological) if not isinstance(file, DictionaryGraphFile)
    ]
    return resources


class _DictionaryFinder:
    """Opens dictionaries by their names, and records in the resources what goes wrong."""

    def __init__(self, resources: LinguisticResources, files: Files) -> None:
        self._resources = resources
        self._files = files

    def open_named(self, path: Path) -> EntryFile | DictionaryGraphFile:
        """Open a dictionary that an option names. Raises `FileError` if that fails."""
        if path.suffix.lower() == ".inf":
            raise FileError(f"{display_path(path)}: name the .bin that goes with it instead")
        if path.suffix.lower() == ".dic" and self._files.exists(path):
            return self._open_delaf(path)
        served = find_source_or_compiled(path, self._files)
        if served is None:
            raise FileError(f"{display_path(path)}: there is no such file")
        return self._open(served.path)

    def open_default(self, language: LanguageFolder) -> list[EntryFile | DictionaryGraphFile]:
        """Open the dictionaries that a language folder lists, or all of them if it lists none."""
        try:
            names = language.dictionary_names
        except FileError as failure:
            self._resources.read_errors.append(str(failure))
            return []
        if names:
            folder = language.dictionary_folder
            named = {
                f"{place}: the dictionary {name}": find_named_file(folder, name, self._files)
                for name, place in names.items()
            }
            return self._open_all(self._usable(named))

        paths = self._files.list_files(language.dictionary_folder)
        sources = [path for path in paths if path.suffix.lower() == ".dic" and self._is_delaf(path)]
        source_stems = {path.stem for path in sources}
        compressed = [
            path
            for path in paths
            if path.suffix.lower() == ".bin" and path.stem not in source_stems
        ]
        return self._open_all(sources + compressed)

    def open_morphological(
        self, language: LanguageFolder, names: list[str]
    ) -> list[EntryFile | DictionaryGraphFile]:
        """Open the dictionaries that a language folder's `Config` names for morphological mode."""
        subject = f"{display_path(language.path / 'Config')}: the morphological dictionary"
        named = {
            f"{subject} {name}": find_relocated_file(language.path, name, self._files)
            or find_relocated_file(language.dictionary_folder, name, self._files)
            for name in names
        }
        return self._open_all(self._usable(named))

    def _usable(self, named: dict[str, NamedFile | None]) -> list[Path]:
        """Return the files that were found. Each key says where a file is named, and as what."""
        paths = []
        for subject, file in named.items():
            if file and file.path.suffix.lower() in _DICTIONARY_SUFFIXES:
                paths.append(file.path)
            else:
                cause = "is in no format that is read" if file else "is not there"
                self._resources.missing.append(f"{subject} {cause}, and is skipped")
        return paths

    def _open_all(self, paths: list[Path]) -> list[EntryFile | DictionaryGraphFile]:
        opened = []
        for path in dict.fromkeys(paths):
            try:
                opened.append(self._open(path))
            except FileError as failure:
                self._resources.read_errors.append(str(failure))
        return opened

    def _open(self, path: Path) -> EntryFile | DictionaryGraphFile:
        """Open a dictionary. A `.dic` that cannot be used gives way to any `.bin` beside it."""
        suffix = path.suffix.lower()
        if suffix in GRAPH_SUFFIXES:
            return DictionaryGraphFile(path)
        if suffix in _COMPRESSED_SUFFIXES:
            return self._open_compressed(path)
        compressed = suffix == ".dic" and find_ignoring_case(path.with_suffix(".bin"), self._files)
        if not compressed:
            return self._open_delaf(path)
        try:
            if self._is_delaf(path):
                return self._files.document_as(path, DictionaryDocument)
        except (FileError, LimitError) as failure:
            self._resources.substitutions.append(f"{failure}; {compressed.name} is used instead")
        return self._open_compressed(compressed)

    def _open_delaf(self, path: Path) -> DictionaryDocument:
        if is_delas_file(path, self._files):
            raise FileError(f"{display_path(path)}: {NOT_INFLECTED}")
        return self._files.document_as(path, DictionaryDocument)

    def _is_delaf(self, path: Path) -> bool:
        """Return whether a `.dic` lists inflected forms, and not lemmas or plain words."""
        try:
            return isinstance(self._files.document(path), DictionaryDocument)
        except (FileError, LimitError):
            return True  # Opening it reports the cause.

    def _open_compressed(self, path: Path) -> CompressedFile:
        if self._files.read_bytes(path, 1) == b"\2":  # The first byte gives the format.
            message = "the .bin2 format is not read; compress the dictionary without --bin2"
            raise FileError(f"{display_path(path)}: {message}")
        inf = path.with_suffix(".INF" if path.suffix.isupper() else ".inf")
        if not self._files.exists(inf):
            raise FileError(
                f"{display_path(inf)}: there is no such file, and {path.name} needs its codes"
            )
        return CompressedFile(path, self._files.document_as(inf, InfDocument))
