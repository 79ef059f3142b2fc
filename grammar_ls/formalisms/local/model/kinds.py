"""The kinds of name in local grammars."""

from grammar_ls.language.symbols import Kind, Reach, Style

VARIABLE_NAME = r"[A-Za-z0-9_]+"
_ID = r"""[^\s<>&"']+"""

BOX = Kind("box", Reach.SCOPE, Style.LABEL, _ID, "unknown-box")
BOX_NUMBER = Kind("box", Reach.SCOPE, Style.LABEL, None, "unknown-box")
"""A `.grf` knows its boxes by their places in the file, which cannot be renamed."""
STATE = Kind("state", Reach.SCOPE, Style.LABEL, _ID, "unknown-state")
OPERATION = Kind(
    "operation", Reach.SCOPE, Style.ROUTINE, _ID, "unknown-operation", must_be_used=True
)
VARIABLE = Kind("variable", Reach.LINKED, Style.VARIABLE, VARIABLE_NAME)
CODE = Kind("dictionary code", Reach.LINKED, Style.VALUE)
INFLECTION = Kind("inflection code", Reach.LINKED, Style.ATTRIBUTE)
SUBGRAPH = Kind("subgraph", Reach.PATH, Style.FILE, is_called=True)
ALPHABET = Kind("alphabet", Reach.PATH, Style.FILE)
