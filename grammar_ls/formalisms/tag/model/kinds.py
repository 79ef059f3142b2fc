"""The kinds of names in a tree-adjoining grammar."""

from grammar_ls.language.symbols import Kind, Reach, Style

# Such a name can stand in a list, among alternatives, and unquoted in SGML.
_NAME = r"""[^\s<>&"'|\[\]]+"""

TREE = Kind("tree", Reach.LINKED, Style.ROUTINE, _NAME)
FAMILY = Kind("family", Reach.LINKED, Style.ROUTINE, _NAME)
LEMMA = Kind("lemma", Reach.LINKED, Style.ROUTINE, _NAME)
WORD = Kind("word", Reach.LINKED, Style.STRING)

# Nothing declares the rest, so each use of one is a definition too.
CATEGORY = Kind("category", Reach.LINKED, Style.KEYWORD, _NAME)
FEATURE = Kind("feature", Reach.LINKED, Style.ATTRIBUTE, _NAME)
VALUE = Kind("value", Reach.LINKED, Style.VALUE, _NAME)
LINK = Kind("link", Reach.SCOPE, Style.VARIABLE, _NAME)

NODE = Kind("node", Reach.LINKED, Style.LABEL, _NAME)
"""A word addresses the nodes with an id in all of its trees at once."""
