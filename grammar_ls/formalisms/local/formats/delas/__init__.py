"""Unitex's dictionaries of lemmas with their inflection classes: DELAS, and DELAC for compounds.

The two share one syntax and may share one file. `reader.py` parses their lines.
"""
