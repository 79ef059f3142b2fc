"""Applies a language's dictionaries to a text, as Unitex's Dico does.

Most dictionaries list their entries, and are the same for every text. A dictionary graph is a local
grammar whose outputs are entries, so what it adds depends on the text.

- `loading.py` opens the dictionaries that `formats/resources.py` has found.
- `graphs.py` runs a dictionary graph.
- `application.py` applies all the dictionaries in order of priority, and gives the text's lexicon.
- `vocabulary.py` lists the simple, compound and unknown words of a text.
"""
