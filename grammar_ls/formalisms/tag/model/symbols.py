"""The kinds of names in a tree-adjoining grammar, for navigation, completion and renaming."""

from grammar_ls.core.symbols import SemanticType, SymbolKind, Visibility

# A name must be usable in a space-separated list, in a disjunction, and unquoted in SGML.
_NAME = r"""[^\s<>&"'|\[\]]+"""

TREE = SymbolKind("tree", Visibility.LINKED, SemanticType.FUNCTION, _NAME)
FAMILY = SymbolKind("family", Visibility.LINKED, SemanticType.FUNCTION, _NAME)
LEMMA = SymbolKind("lemma", Visibility.LINKED, SemanticType.FUNCTION, _NAME)
WORD = SymbolKind("word", Visibility.LINKED, SemanticType.STRING)

# Names of these four kinds are never declared, so every use also counts as a definition.
CATEGORY = SymbolKind("category", Visibility.LINKED, SemanticType.KEYWORD, _NAME)
FEATURE = SymbolKind("feature", Visibility.LINKED, SemanticType.ATTRIBUTE, _NAME)
VALUE = SymbolKind("value", Visibility.LINKED, SemanticType.VALUE, _NAME)
LINK = SymbolKind("link", Visibility.SCOPE, SemanticType.VARIABLE, _NAME)
"""A coreference variable in a feature structure. It is local to one tree, set or word."""

# The names of the semantics. Attributes and relations are never declared either.
FRAME_TYPE = SymbolKind("type", Visibility.LINKED, SemanticType.KEYWORD, _NAME, "unknown-type")
SENSE = SymbolKind("sense", Visibility.LINKED, SemanticType.FUNCTION, _NAME, "unknown-sense")
ATTRIBUTE = SymbolKind("attribute", Visibility.LINKED, SemanticType.ATTRIBUTE, _NAME)
RELATION = SymbolKind("relation", Visibility.LINKED, SemanticType.FUNCTION, _NAME)

NODE = SymbolKind("node", Visibility.LINKED, SemanticType.LABEL, _NAME)
"""A node's id. It is not local to a tree, since a lexical entry uses it in every tree it anchors.
"""

CATEGORY_LINK_ROLE = "val"
"""The `Occurrence.role` that marks a link which stands in place of a node's category."""
