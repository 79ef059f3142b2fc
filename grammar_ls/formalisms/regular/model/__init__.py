"""A regular grammar as data, in the form in which its author wrote it.

* `expressions` has the syntax tree of a regular expression, the definitions and the settings.
* `characters` has sets of characters, and the character classes that automata use as labels.
* `multichar` has the symbols of several characters, and `flags` the flag diacritics.
* `notation` prints an expression in textbook notation.
* `symbols` declares the kinds of name that the editor can look up.
"""
