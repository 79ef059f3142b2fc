"""Regular grammars (Piskorski et al. 2002): regular expressions in XML, compiled to automata."""

from pathlib import Path

from grammar_ls.formalisms.regular.document import RegularDocument
from grammar_ls.formalisms.regular.starter import STARTER
from grammar_ls.language.document import Document, Files
from grammar_ls.language.formalism import Formalism
from grammar_ls.language.grammar import Grammar
from grammar_ls.markup.outset import read_outset


def _recognise(path: Path, head: str) -> type[Document] | None:
    outset = read_outset(head)
    root = outset.root if outset else ""
    is_named_so = path.name.lower().endswith(STARTER.suffix) and root != "AUTOMATON"
    return RegularDocument if root == "REGULAR_GRAMMAR" or is_named_so else None


def _open_compiled(path: Path, files: Files) -> Grammar | None:
    from grammar_ls.formalisms.regular.grammar import open_compiled

    return open_compiled(path, files)


FORMALISM = Formalism(_recognise, {"regular": STARTER}, _open_compiled)
