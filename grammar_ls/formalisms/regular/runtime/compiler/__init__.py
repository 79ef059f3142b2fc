"""The compiler, which turns a regular grammar's patterns (named expressions) into one minimal DFA.

`compilation` drives these stages:

1. `expansion` rewrites each pattern as a term (see `terms`) with its macros and functions expanded.
   `imports` and `sql` read the word lists and automata that it includes, and `att_import` adapts
   the automata of other tools.
2. `alphabet` divides the characters into the classes that those terms distinguish.
3. `construction` builds an `nfa` for each term, then determinizes and minimizes it. A transducer is
   treated as an automaton over input-output labels, so the same code builds both. Only the
   operators that are peculiar to transducers are left to `openfst` and `replacement`.
4. The automata of all the patterns are merged by the product construction.

`budget` limits the time and the number of states throughout.
"""
