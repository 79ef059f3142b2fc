"""The diagnostics of local grammars, with a module for each family.

`calls.py`, `paths.py`, `variables.py`, `lookups.py` and `masks.py` check a graph in any format.
`inflection.py`, `preprocessing.py` and `dictionary_graphs.py` each check the graphs of one role,
and `portability.py` finds what Unitex would refuse. `grf.py`, `xml_graph.py`, `dictionary.py`,
`delas.py` and `alphabet.py` each check one file format.
"""
