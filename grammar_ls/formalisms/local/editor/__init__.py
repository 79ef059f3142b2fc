"""The editor features of local grammars.

Completion, hover, signature help, semantic tokens, formatting and `structure.py` serve Unitex's
text formats. The XML formats get those features from their schemas, through `grammar_ls.markup`.
`inflection.py` serves the notation of inflection graphs, and `delas.py` dictionaries of lemmas.
`pictures.py` draws a graph in any format, and `gestures/` edits a graph through its picture.
"""
