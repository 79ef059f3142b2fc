"""The file formats of regular grammars.

* `source` is the XML format in which a grammar is written.
* `compiled` has the four formats in which a compiled grammar is stored.
* `pair_tables` reads the tables of inputs and outputs that a grammar imports.
* `recognition` decides whether a file is a grammar's source.
* `conversion` converts a source to one of the compiled formats.
"""
