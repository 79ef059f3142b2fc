"""Tree-adjoining grammars (TAG) with feature structures and tree-local multi-component sets.

A grammar is a set of elementary trees, which combine by substitution and adjunction, and a lexicon
of the words that anchor the trees. Throughout this package, an elementary set (or just a set) is
what one derivation step adds: usually one tree, or else the trees of a multi-component set.

A grammar is written in the `<tag>` markup (Issac 1998), as XML or SGML, or comes as the files
that the metagrammar compiler XMG generates, or as the files of the XTAG system.

formats    reading and writing the formats, and their document classes
    model      trees, lexical entries and feature structures, independent of the format
    checks     diagnostics
    editor     completion, hover, pictures, and editing a tree through its picture
    runtime    the chart parser
    semantics  the frames and the flat semantics of a derivation
    debugging  explaining a rejection, coverage, and generating sentences
    starters   the grammars that `new` writes
    commands   the flag `run --pt`
"""

from collections.abc import Mapping
from pathlib import Path

from grammar_ls.core.document import Document
from grammar_ls.core.formalism import Formalism, RunExtension, RunFlag, Starter
from grammar_ls.core.options import DICTIONARY, MAX_DEPTH, START


def _recognize(path: Path, head: str) -> type[Document] | None:
    from grammar_ls.formalisms.tag.formats.recognition import recognize

    return recognize(path, head)


def _load_starters() -> Mapping[str, Starter]:
    from grammar_ls.formalisms.tag.starters import STARTERS

    return STARTERS


FORMALISM = Formalism(
    name="tag",
    title="tree-adjoining grammars",
    order=4,
    # These include `formats.tag_markup.syntax.SGML_SUFFIXES`, which is too costly to import here.
    suffixes=(".tag.xml", ".sgml", ".sgm", ".gram"),
    root_elements=("tag", "TAG", "grammar", "mcgrammar", "type_info"),
    recognize=_recognize,
    language_ids={"sgml": ".sgml"},
    options=(DICTIONARY, START, MAX_DEPTH),
    load_starters=_load_starters,
    run_extension=RunExtension(
        flags=(RunFlag("pt", "print the parses as <pt> elements."),),
        handler=f"{__name__}.commands:print_parses_as_markup",
    ),
)
