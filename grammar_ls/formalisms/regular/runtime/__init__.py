"""Compiling a regular grammar to automata, and running those on a text.

* `grammar` is the entry point: the `Grammar` that the rest of grammar-ls runs and exports.
* `imported_grammar` is the same for another tool's transducer, which is run without compiling it.
* `compiler` turns a source into a `CompiledGrammar`, which `compiled` defines as plain data.
* `matching` runs a `CompiledGrammar` on an input.
* `lookup` finds all the outputs of a transducer, and runs an imported one.
* `token_encoding` encodes tokens as characters, so that patterns over tokens need no other code.
"""
