"""Unitex's dictionaries of inflected forms (DELAF).

`reader.py` and `document.py` read the text format, `.dic`. A compressed dictionary is two files:
`compressed.py` reads the automaton in the `.bin`, and `inf_document.py` the codes in the `.inf`.
`spellings.py` lets a look-up find forms that are not in NFC. `writer.py` formats an entry as a
line, and `compression.py` writes the two compressed files.
"""
