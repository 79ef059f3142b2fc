"""Local grammars (Gross 1997; Sastre 2005): Unitex's graphs, and their XML formats.

A local grammar is a graph whose nodes are called boxes. A box reads tokens, lexical masks (patterns
over dictionary entries, such as `<V:P3s>`) or a subgraph, and may write an output. A graph and the
subgraphs that it calls form a recursive transition network (RTN), which is run as a transducer over
a text. The matches are those of Unitex's Locate program.

- `formats/` reads and writes graphs, dictionaries, alphabets, cascades and tagged texts.
- `model/` holds graphs, boxes, terms and outputs, whichever format they came from.
- `checks/` finds errors and warnings.
- `editor/` has completion, hover and the other editor features, and the editable pictures.
- `runtime/` builds the RTN and matches it against a text.
- `rewriting/` applies a graph's outputs to a text, and keeps track of the original offsets.
- `preprocessing/` and `cascades/` are series of such passes, as in Unitex's Fst2Txt and CasSys.
- `inflection/` runs the graphs that make the inflected forms of lemmas.
- `debugging/` explains a sentence's results, measures coverage and generates sentences.
- `library/` searches a folder of graphs, for the `find` command.
"""

from collections.abc import Mapping
from pathlib import Path

from grammar_ls.core.document import Document, Files
from grammar_ls.core.formalism import CompiledFormat, Formalism, Starter
from grammar_ls.core.options import DICTIONARY, MATCH, MAX_DEPTH, MAX_STATES, START
from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.local.options import (
    ALPHABET,
    LANGUAGE,
    MARKUP,
    MAX_OUTPUTS,
    MAX_PASSES,
    OUTPUT,
    PREPROCESS,
    REPOSITORY,
    ROLE,
)
from grammar_ls.text.disk import display_path

_OUT_OF_SCOPE = {
    ".tfst": "Unitex's text automaton",
    ".rul": "a file of rules for ELAG, Unitex's disambiguator",
    ".elg": "a compiled grammar for ELAG, Unitex's disambiguator",
}


def _recognize(path: Path, head: str) -> type[Document] | None:
    from grammar_ls.formalisms.local.formats.recognition import recognize

    return recognize(path, head)


def _is_out_of_scope(path: Path, files: Files) -> bool:
    return path.suffix.lower() in _OUT_OF_SCOPE


def _refuse_out_of_scope(path: Path, files: Files) -> None:
    """Raise `UnsupportedError` for a file of a part of Unitex that grammar-ls does not have."""
    if kind := _OUT_OF_SCOPE.get(path.suffix.lower()):
        raise UnsupportedError(f"{display_path(path)}: this is {kind}, which is out of scope")


def _load_starters() -> Mapping[str, Starter]:
    from grammar_ls.formalisms.local.starters import STARTERS

    return STARTERS


FORMALISM = Formalism(
    name="local",
    title="local grammars",
    order=1,
    suffixes=(".grf", ".fst2", ".csc", ".dic", "alphabet.txt", ".graph.xml", ".rtn.xml"),
    root_elements=("graph", "rtn"),
    recognize=_recognize,
    compiled_format=CompiledFormat(_is_out_of_scope, _refuse_out_of_scope),
    source_suffixes={".fst2": ".grf"},
    corpus_suffixes=(".snt",),
    scratch_folder_suffixes=("_snt",),
    language_ids={"grf": ".grf", "cassys": ".csc", "dela": ".dic"},
    options=(
        MATCH,
        OUTPUT,
        DICTIONARY,
        LANGUAGE,
        ALPHABET,
        REPOSITORY,
        ROLE,
        PREPROCESS,
        MARKUP,
        START,
        MAX_DEPTH,
        MAX_STATES,
        MAX_OUTPUTS,
        MAX_PASSES,
    ),
    load_starters=_load_starters,
    commands={
        "preprocess": f"{__name__}.commands.preprocess:preprocess",
        "vocabulary": f"{__name__}.commands.vocabulary:vocabulary",
        "inflect": f"{__name__}.commands.inflect:inflect",
        "find": f"{__name__}.commands.find:find",
    },
    jobs={
        "preprocess": f"{__name__}.commands.preprocess_job:PreprocessJob",
        "vocabulary": f"{__name__}.commands.vocabulary_job:VocabularyJob",
        "inflect": f"{__name__}.commands.inflect_job:InflectJob",
    },
)
