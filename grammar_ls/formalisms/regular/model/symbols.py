"""The kinds of name in a regular grammar, and the XML elements that define or refer to them."""

from grammar_ls.core.symbols import SemanticType, SymbolKind, Visibility
from grammar_ls.markup.bindings import CHILD_PREFIX, ELEMENT_TEXT, Binding, Bindings

# A name may contain spaces, as "General Date Expression" does in Piskorski et al. (2002).
_NAME = r"\S(?:.*\S)?"

MACRO = SymbolKind("macro", Visibility.LINKED, SemanticType.VARIABLE, _NAME, is_defined_once=True)
FUNCTION = SymbolKind(
    "function", Visibility.LINKED, SemanticType.FUNCTION, _NAME, is_defined_once=True
)
TYPE = SymbolKind("type", Visibility.LINKED, SemanticType.ELEMENT, _NAME, is_defined_once=True)
PATTERN = SymbolKind("pattern", Visibility.LINKED, SemanticType.LABEL, _NAME, is_defined_once=True)
FILE = SymbolKind("file", Visibility.PATH, SemanticType.FILE)
SCANNER = SymbolKind("scanner", Visibility.PATH, SemanticType.FILE)
COMPILED = SymbolKind("compiled automaton", Visibility.PATH, SemanticType.FILE)

_NAME_CHILD = CHILD_PREFIX + "NAME"

BINDINGS: Bindings = {
    "MACRO": {_NAME_CHILD: Binding.single(MACRO, defines=True)},
    "PATTERN": {_NAME_CHILD: Binding.single(PATTERN, defines=True)},
    "TYPE": {_NAME_CHILD: Binding.single(TYPE, defines=True)},
    # A `FUNCTION` element is a definition if it has a `PARAM_COUNT` or a `REG-EXP`, or else a call.
    "FUNCTION": {
        _NAME_CHILD: Binding(
            lambda value: [(FUNCTION, value.trimmed())], defines_if_child=("PARAM_COUNT", "REG-EXP")
        )
    },
    "PRE-DEF": {ELEMENT_TEXT: Binding.single(MACRO)},
    "TOKEN": {"type": Binding.single(TYPE)},
    "INCLUDE": {CHILD_PREFIX + "FILE": Binding.single(FILE)},
    "TABLE": {CHILD_PREFIX + "FILE": Binding.single(FILE)},
    "COMPILED": {ELEMENT_TEXT: Binding.single(COMPILED, skip_if_attribute="database")},
    "SCANNER": {ELEMENT_TEXT: Binding.single(SCANNER)},
}
