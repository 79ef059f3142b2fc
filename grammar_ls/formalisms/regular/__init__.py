"""Regular grammars: regular expressions that are written in XML and compiled to minimal automata.

The formalism is that of Piskorski, Drożdżyński, Scherf and Xu (2002). A grammar is a list of
patterns, which are named regular expressions with priorities. A pattern may use macros (named
subexpressions), functions (macros with parameters) and imported word lists. It reads characters or
tokens. It may also rewrite what it matches, or report parts of the match in slots, which are named
capture groups.

* `formats` reads the XML source, and reads and writes the four compiled formats.
* `model` is the grammar as data: expressions, definitions, settings and character classes.
* `checks` finds the diagnostics.
* `editor` has completion, hovers, refactorings and pictures.
* `runtime` compiles a grammar to automata, and runs those on a text. It also runs the
  transducers of other tools.
* `debugging` explains results, generates inputs and compares grammars.
* `fsm` applies OpenFst's operations to AT&T files, for the subcommand in `commands`.
"""

from collections.abc import Mapping
from pathlib import Path

from grammar_ls.core.document import Document, Files
from grammar_ls.core.formalism import CompiledFormat, Formalism, Starter
from grammar_ls.core.grammar import Grammar
from grammar_ls.core.options import MATCH, MAX_DEPTH, MAX_STATES, START
from grammar_ls.formalisms.regular.options import (
    BACKTRACK,
    EPSILON,
    INVERSE,
    MAX_GROWTH,
    REWRITTEN_ONLY,
    WHOLE_WORD,
)


def _recognize(path: Path, head: str) -> type[Document] | None:
    from grammar_ls.formalisms.regular.formats.recognition import recognize

    return recognize(path, head)


def _is_compiled(path: Path, files: Files) -> bool:
    from grammar_ls.formalisms.regular.formats.compiled.dispatch import detect_format

    return detect_format(path, files) is not None


def _open_compiled(path: Path, files: Files) -> Grammar | None:
    from grammar_ls.formalisms.regular.runtime.imported_grammar import open_compiled

    return open_compiled(path, files)


def _load_starters() -> Mapping[str, Starter]:
    from grammar_ls.formalisms.regular.starters import STARTERS

    return STARTERS


FORMALISM = Formalism(
    name="regular",
    title="regular grammars",
    order=2,
    suffixes=(".regular.xml",),
    root_elements=("REGULAR_GRAMMAR",),
    recognize=_recognize,
    compiled_format=CompiledFormat(_is_compiled, _open_compiled),
    options=(
        *(MATCH, START, BACKTRACK, INVERSE, EPSILON, WHOLE_WORD, REWRITTEN_ONLY),
        *(MAX_DEPTH, MAX_STATES, MAX_GROWTH),
    ),
    result_fields=("rewritten", "weight", "slots"),
    load_starters=_load_starters,
    commands={name: f"{__name__}.commands.{name}:{name}" for name in ("lookup", "fsm")},
    jobs={"lookup": f"{__name__}.commands.lookup_job:LookupJob"},
)
