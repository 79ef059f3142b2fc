"""Inflects words with graphs, as Unitex's MultiFlex does (Savary 2005).

A DELAS dictionary gives each lemma an inflection class, which is the name of a graph. Each path of
that graph makes one form of the lemma, and its outputs give the form's codes. A DELAC does the same
for compounds. The result is a DELAF, a dictionary of inflected forms.

- `notation.py` splits the content of a box, whatever kind of word the graph inflects.
- `operators.py` gives that content its meaning for simple words, and `equations.py` for compounds.
- `paths.py` links a graph to its subgraphs, and follows its paths.
- `simple_words.py` and `compounds.py` make the forms, and `morphology.py` reads the categories in
  which the words of a compound agree.
- `inflector.py` finds and compiles the class of an entry, and `delaf.py` inflects a dictionary.
- `grammar.py` runs one graph on lemmas, through `lemma_runner.py`, and `lemmas.py` finds lemmas
  that suit it.
"""
