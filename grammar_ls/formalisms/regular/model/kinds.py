"""The kinds of name in regular grammars, and where they stand."""

from grammar_ls.language.symbols import Kind, Reach, Style
from grammar_ls.markup.bindings import CHILD, TEXT, Binding, Bindings

_NAME = r"\S(?:.*\S)?"

MACRO = Kind("macro", Reach.LINKED, Style.VARIABLE, _NAME, is_defined_once=True)
FUNCTION = Kind("function", Reach.LINKED, Style.ROUTINE, _NAME, is_defined_once=True)
TYPE = Kind("type", Reach.LINKED, Style.ELEMENT, _NAME, is_defined_once=True)
PATTERN = Kind("pattern", Reach.LINKED, Style.LABEL, _NAME, is_defined_once=True)
FILE = Kind("file", Reach.PATH, Style.FILE)
SCANNER = Kind("scanner", Reach.PATH, Style.FILE)
COMPILED = Kind("compiled automaton", Reach.PATH, Style.FILE)

_NAMED = CHILD + "NAME"

BINDINGS: Bindings = {
    "MACRO": {_NAMED: Binding.one(MACRO, defines=True)},
    "PATTERN": {_NAMED: Binding.one(PATTERN, defines=True)},
    "TYPE": {_NAMED: Binding.one(TYPE, defines=True)},
    "FUNCTION": {
        _NAMED: Binding(
            lambda value: [(FUNCTION, value.trimmed())], defines_with=("PARAM_COUNT", "REG-EXP")
        )
    },
    "PRE-DEF": {TEXT: Binding.one(MACRO)},
    "TOKEN": {"type": Binding.one(TYPE)},
    "INCLUDE": {CHILD + "FILE": Binding.one(FILE)},
    "COMPILED": {TEXT: Binding.one(COMPILED, unless="database")},
    "SCANNER": {TEXT: Binding.one(SCANNER)},
}
