"""The file formats of local grammars, with a subpackage for each.

- `grf/` is Unitex's graph format, and `fst2/` its compiled form.
- `xml/` has Sastre's (2005) XML formats for a graph and for a recursive transition network (RTN).
- `dela/` has Unitex's dictionaries, and `alphabet/` its alphabet file.
- `document.py` is the base class of the graph formats, and `conversion.py` converts them.
- `language_folder.py` finds a Unitex language folder, whose `Config` `properties.py` parses.
- `resources.py` finds the alphabet and the dictionaries of a grammar.
- `recognition.py` tells the format of a file.
"""
