"""Finds and compiles the inflection classes that a dictionary's entries name, and applies them."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.document import Files
from grammar_ls.core.options import ENCODING, MAX_STATES
from grammar_ls.core.problems import find_errors
from grammar_ls.errors import FileError, GrammarLsError, InvalidGrammarError, UnsupportedError
from grammar_ls.formalisms.local.checks.calls import describe_inexact_calls
from grammar_ls.formalisms.local.formats.alphabet.document import AlphabetDocument
from grammar_ls.formalisms.local.formats.delas.reader import (
    CodeFilter,
    remove_annotations,
    split_constituents,
)
from grammar_ls.formalisms.local.formats.resources import find_alphabet_path
from grammar_ls.formalisms.local.formats.roles import find_inflection_folder
from grammar_ls.formalisms.local.inflection.compounds import CompoundClass
from grammar_ls.formalisms.local.inflection.equations import find_equations, inflects_compounds
from grammar_ls.formalisms.local.inflection.forms import Failure, FormGroup, UnsuitableLemmaError
from grammar_ls.formalisms.local.inflection.morphology import Morphology, load_morphology
from grammar_ls.formalisms.local.inflection.paths import BoxLinker
from grammar_ls.formalisms.local.inflection.simple_words import (
    KOREAN_IS_UNSUPPORTED,
    SimpleWordClass,
)
from grammar_ls.formalisms.local.model.alphabet import UNICODE, Alphabet
from grammar_ls.formalisms.local.model.call_graph import CallGraph, graph_refs, open_main_graph
from grammar_ls.formalisms.local.model.masks import unescape
from grammar_ls.formalisms.local.model.named_files import (
    GRAPH_SUFFIXES,
    NamedFile,
    describe_case_difference,
    find_named_file,
)
from grammar_ls.formalisms.local.model.roles import Role
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.options import ALPHABET, LANGUAGE, REPOSITORY, ROLE
from grammar_ls.lazy import lazy
from grammar_ls.text.disk import display_path

InflectionClass = SimpleWordClass | CompoundClass

_HANGUL_SYLLABLE = re.compile("[\uac00-\ud7a3]")


class MissingClassError(FileError):
    """Raised for an inflection class that has no graph."""


class UnreadableFst2Error(FileError):
    """Raised for a class whose `.fst2` is cut short or malformed, which stops `inflect`."""


def find_class_graph(folder: Path, name: str, files: Files) -> NamedFile | None:
    """Return the graph of an inflection class in a folder, or its compiled form."""
    return None if "\0" in name else find_named_file(folder, f"{name}.grf", files)


def list_classes(folder: Path, files: Files) -> set[str]:
    """Return the names of the classes that have a graph in a folder."""
    return {path.stem for path in files.list_files(folder) if path.suffix in GRAPH_SUFFIXES}


def describe_missing_class(folder: Path, name: str) -> str:
    return f"the inflection class '{name}' has no graph in {display_path(folder)}"


class Inflector:
    """The inflection classes that go with one file. Each is compiled when it is first needed."""

    def __init__(self, path: Path, files: Files) -> None:
        self._path = path
        self._files = files
        self._folder = find_inflection_folder(path, files)
        self._classes: dict[tuple[str, bool], InflectionClass | GrammarLsError] = {}
        self._linker = BoxLinker()
        self._valid_sources: set[GraphSource] = set()
        self.notes: dict[str, None] = {}
        """The warnings about the classes that were used, as an ordered set."""

    def load_class(self, name: str, *, is_semitic: bool) -> InflectionClass:
        """Return the class of a name. Raises `GrammarLsError` if it is missing or has errors."""
        key = (name, is_semitic)
        if key not in self._classes:
            try:
                self._classes[key] = self.compile(self._find_graph(name), is_semitic=is_semitic)
            except GrammarLsError as error:
                self._classes[key] = error
        loaded = self._classes[key]
        if isinstance(loaded, GrammarLsError):
            raise loaded.with_traceback(None)
        return loaded

    def _find_graph(self, name: str) -> GraphSource:
        graph = find_class_graph(self._folder, name, self._files)
        if graph is None:
            raise MissingClassError(describe_missing_class(self._folder, name))
        if graph.differs_in_case:
            note = describe_case_difference(f"the class '{name}'", display_path(graph.path))
            self.notes[note] = None
        try:
            return open_main_graph(graph.path, self._files).source
        except FileError as failure:
            if graph.path.suffix.lower() == ".fst2":
                raise UnreadableFst2Error(str(failure)) from None
            raise

    def compile(self, source: GraphSource, *, is_semitic: bool) -> InflectionClass:
        """Compile a graph. Raises `GrammarLsError` if it or one of its subgraphs has errors."""
        files = self._files
        call_graph = CallGraph(graph_refs(source)[:1], files)
        for graph_file in call_graph.sources or [source]:
            self._require_valid(graph_file)
        self.notes |= dict.fromkeys(describe_inexact_calls(call_graph, files))
        network = self._linker.link(call_graph, files.options[MAX_STATES])
        contents = [box.content for box in network.boxes]
        if not inflects_compounds(contents):
            return SimpleWordClass(network, is_semitic=is_semitic)
        morphology = self._morphology if any(map(find_equations, contents)) else Morphology({}, {})
        return CompoundClass(network, morphology, Deadline(files.options.timeout, network.name))

    def _require_valid(self, source: GraphSource) -> None:
        """Raise `InvalidGrammarError` with the first error that stops a file from running."""
        if source not in self._valid_sources:
            if problem := next(find_errors([source], self._files_in_role), None):
                raise InvalidGrammarError(str(problem))
            self._valid_sources.add(source)

    @lazy
    def _files_in_role(self) -> Files:
        """The same files, with options under which any graph is read as an inflection graph."""
        options = self._files.options
        # These may come from a test file's header, which `for_grammar` replaces.
        values = {
            LANGUAGE.name: options[LANGUAGE],
            ALPHABET.name: options[ALPHABET],
            REPOSITORY.name: options[REPOSITORY],
            ENCODING.name: options.encoding,
        }
        return self._files.for_grammar(self._path, {**values, ROLE.name: Role.INFLECTION.value})

    @lazy
    def _morphology(self) -> Morphology:
        return load_morphology(self._folder, self._files)

    @lazy
    def _alphabet(self) -> Alphabet:
        path = find_alphabet_path(self._path, self._files)
        return self._files.document_as(path, AlphabetDocument).alphabet if path else UNICODE

    def inflect(
        self,
        inflection_class: InflectionClass,
        lemma: str,
        deadline: Deadline,
        failures: list[Failure] | None = None,
    ) -> list[FormGroup]:
        """Return the forms that a class gives a lemma, which is written as in a dictionary.

        Raises `GrammarLsError` if the lemma does not suit the class. If `failures` is given, the
        paths that give no form are added to it.
        """
        if not lemma.isascii() and _HANGUL_SYLLABLE.search(lemma):
            raise UnsupportedError(KOREAN_IS_UNSUPPORTED)
        if isinstance(inflection_class, CompoundClass):
            constituents = split_constituents(lemma, self._alphabet)
            inflect_word = partial(self._inflect_constituent, deadline)
            return inflection_class.inflect(constituents, inflect_word, deadline, failures)
        if remove_annotations(lemma) != lemma:
            raise UnsuitableLemmaError(
                f"{inflection_class.network.name} inflects simple words, and this is a compound"
            )
        return inflection_class.inflect(unescape(lemma), deadline, failures)

    def _inflect_constituent(
        self, deadline: Deadline, lemma: str, class_name: str
    ) -> Sequence[FormGroup]:
        word_class = self.load_class(class_name, is_semitic=False)
        if isinstance(word_class, CompoundClass):
            raise UnsuitableLemmaError(
                f"{word_class.network.name} inflects compounds, and '{lemma}' is a simple word"
            )
        return word_class.inflect(lemma, deadline)


def filter_forms(groups: list[FormGroup], code_filter: CodeFilter | None) -> list[FormGroup]:
    """Return the forms that an entry's filter keeps, without any group that is left empty."""
    if code_filter is None:
        return groups
    filtered = []
    for stem, endings in groups:
        if kept := [ending for ending in endings if code_filter.keeps(ending.inflection_code)]:
            filtered.append(FormGroup(stem, kept))
    return filtered
