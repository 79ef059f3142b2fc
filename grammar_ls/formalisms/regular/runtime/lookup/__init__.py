"""Finds every output of a transducer for an input, without determinizing the transducer.

* `search` is the algorithm, which works on any `SearchableTransducer`.
* `imported` is such a transducer for another tool's AT&T file, and `patterns` for the pattern of a
  compiled grammar.
* `splitting` splits a text into the symbols of an imported transducer, and `matching` finds that
  transducer's matches in the text.
"""
