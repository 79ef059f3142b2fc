"""The kinds of names in SCSL."""

from grammar_ls.formalisms.scsl.syntax.tokens import CLAUSES, IDENTIFIER, SECTIONS
from grammar_ls.language.symbols import Kind, Reach, Style

_NAME = rf"(?!(?:{'|'.join([*SECTIONS, *CLAUSES, 'CORRES'])})$){IDENTIFIER}"

CHART = Kind("chart", Reach.LINKED, Style.ROUTINE, _NAME, is_defined_once=True)
NAME = Kind("attribute or value", Reach.LINKED, Style.VALUE, _NAME)
"""One kind, since a name such as `noun` is a value of `cat` and has attributes of its own."""
LABEL = Kind("label", Reach.LINKED, Style.LABEL, r"\S+")
FILE = Kind("file", Reach.PATH, Style.FILE, is_called=True)

DESIGNATORS = {
    ".": Kind("node designator", Reach.SCOPE, Style.VARIABLE, r"\.?[0-9]\w*"),
    "@": Kind("tree designator", Reach.SCOPE, Style.VARIABLE, r"[@à]?[0-9]\w*"),
    "$": Kind("forest designator", Reach.SCOPE, Style.VARIABLE, r"\$?[0-9]\w*"),
}
"""By their sigil. Their names are their numbers, so that renaming leaves prefixes and sigils."""
