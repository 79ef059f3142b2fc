"""The kinds of name that local grammars define and refer to."""

from grammar_ls.core.symbols import SemanticType, SymbolKind, Visibility

VARIABLE_NAME = r"[A-Za-z0-9_]+"
_ID = r"""[^\s<>&"']+"""

BOX = SymbolKind("box", Visibility.SCOPE, SemanticType.LABEL, _ID, "unknown-box")
"""A box, which is a node of a graph, as named by its id in an XML graph."""
BOX_NUMBER = SymbolKind("box", Visibility.SCOPE, SemanticType.LABEL, None, "unknown-box")
"""A box of a `.grf`. It is identified by its position in the file, so it cannot be renamed."""
STATE = SymbolKind("state", Visibility.SCOPE, SemanticType.LABEL, _ID, "unknown-state")
OPERATION = SymbolKind(
    "operation",
    Visibility.SCOPE,
    SemanticType.FUNCTION,
    _ID,
    "unknown-operation",
    must_be_used=True,
)
"""The label of a transition in an XML network: a declared operation, or a called automaton."""
VARIABLE = SymbolKind("variable", Visibility.LINKED, SemanticType.VARIABLE, VARIABLE_NAME)
CODE = SymbolKind("dictionary code", Visibility.LINKED, SemanticType.VALUE)
INFLECTION = SymbolKind("inflection code", Visibility.LINKED, SemanticType.ATTRIBUTE)
SUBGRAPH = SymbolKind("subgraph", Visibility.PATH, SemanticType.FILE, is_called=True)
STEP_GRAPH = SymbolKind("graph", Visibility.PATH, SemanticType.FILE, is_called=True)
"""The graph that a step of a cascade applies."""
ALPHABET = SymbolKind("alphabet", Visibility.PATH, SemanticType.FILE)
