"""Opens the dictionaries of a grammar or a text for applying, and says what is left out of them."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.core.options import DICTIONARY
from grammar_ls.core.problems import raise_on_errors
from grammar_ls.errors import FileError
from grammar_ls.formalisms.local.checks.calls import describe_inexact_calls
from grammar_ls.formalisms.local.checks.dictionary import describe_skipped_lines
from grammar_ls.formalisms.local.checks.out_of_scope import (
    TEXT_AUTOMATON_OUTPUTS,
    writes_only_for_text_automaton,
)
from grammar_ls.formalisms.local.dictionaries.application import DictionaryApplier, load_applier
from grammar_ls.formalisms.local.dictionaries.graphs import DictionaryGraph
from grammar_ls.formalisms.local.formats.resources import (
    CompressedFile,
    DictionaryGraphFile,
    EntryFile,
    LinguisticResources,
)
from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.formalisms.local.model.call_graph import CallGraph, open_main_graph
from grammar_ls.formalisms.local.model.dictionary_names import read_priority
from grammar_ls.formalisms.local.runtime.dictionaries import Dictionary, load_compressed_dictionary
from grammar_ls.formalisms.local.runtime.morphological_lexicon import MorphologicalLexicon
from grammar_ls.formalisms.local.runtime.text_dictionary import load_text_dictionary
from grammar_ls.text.disk import display_path


class LoadedDictionaries(NamedTuple):
    """Some dictionaries that are ready to be applied, with warnings about what is left out."""

    applier: DictionaryApplier
    notes: list[str]


def applied_before(
    path: Path, applied: list[EntryFile | DictionaryGraphFile]
) -> list[EntryFile | DictionaryGraphFile]:
    """Return the dictionaries that precede a dictionary graph.

    A graph that is not among them counts as the last of its priority.
    """
    ordered = sorted(
        [*applied, DictionaryGraphFile(path)], key=lambda file: read_priority(file.path)
    )
    return ordered[: ordered.index(DictionaryGraphFile(path))]


def no_dictionaries(resources: LinguisticResources, files: Files) -> DictionaryApplier:
    """Return an applier that does nothing, for a grammar that looks no word up.

    A compressed dictionary that the user named is opened all the same, so that its errors show.
    """
    for file in resources.compressed_dictionaries if files.options[DICTIONARY] else ():
        _open(file, resources.alphabet, files)
    return load_applier((), resources.alphabet, MorphologicalLexicon(), files.options)


def load_dictionaries(resources: LinguisticResources, files: Files) -> LoadedDictionaries:
    """Open all the dictionaries of some resources.

    Raises `GrammarLsError` if one cannot be read, or is a graph with errors.
    """
    if resources.read_errors:
        raise FileError(resources.read_errors[0])
    alphabet, language = resources.alphabet, resources.language
    notes = [*resources.missing, *resources.substitutions]
    for document in resources.text_dictionaries:
        notes += load_text_dictionary(document, alphabet).notes
    for _, inf in resources.compressed_dictionaries:
        notes += describe_skipped_lines(inf, inf.entry_errors)
    if language and not files.options[DICTIONARY]:
        notes += language.compound_splitting_notes

    steps: list[Dictionary | DictionaryGraph] = []
    for file in resources.applied:
        if isinstance(file, DictionaryGraphFile):
            steps += _open_graph(file.path, alphabet, files, notes)
        else:
            steps.append(_open(file, alphabet, files))
    morphological = MorphologicalLexicon(
        tuple(_open(file, alphabet, files) for file in resources.morphological),
        language.arabic_rule_names if language else None,
    )
    applier = load_applier(tuple(steps), alphabet, morphological, files.options)
    return LoadedDictionaries(applier, notes)


def _open(file: EntryFile, alphabet: Alphabet, files: Files) -> Dictionary:
    if isinstance(file, CompressedFile):
        return load_compressed_dictionary(
            file.path, files.read_bytes(file.path), file.inf, alphabet
        )
    return load_text_dictionary(file, alphabet).dictionary


def _open_graph(
    path: Path, alphabet: Alphabet, files: Files, notes: list[str]
) -> Iterator[DictionaryGraph]:
    """Yield the dictionary graph at a path unless it can give no entries, and add to the notes."""
    main = open_main_graph(path, files)
    main.source.require_local_grammar()
    raise_on_errors([main.source], files)
    if writes_only_for_text_automaton(main, files):
        notes.append(f"{display_path(path)}: {TEXT_AUTOMATON_OUTPUTS}")
        return
    call_graph = CallGraph([main], files)
    raise_on_errors(call_graph.sources[1:], files)
    notes += describe_inexact_calls(call_graph, files)
    yield DictionaryGraph(tuple(call_graph.sources), alphabet, files.options, call_graph)
