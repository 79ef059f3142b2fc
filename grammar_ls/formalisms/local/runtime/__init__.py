"""Compiles a local grammar to a recursive transition network (RTN), and runs it over a text.

    text -> tokens -> input symbols -> matched spans -> outputs

`network.py` builds the RTN. `tokenizer.py` splits the text, and `input_symbols.py` replaces each
token with a symbol that says which of the grammar's terms (words, classes of tokens and dictionary
lookups) read it. Each distinct token is looked up (`lexicon.py`) and classified (`classifier.py`)
only once.

Matching has two phases, which `matcher.py` drives. First `scanner.py` runs the fast recogniser
(`recognizer.py`) from every token, to find the spans that match from the symbols alone. Then
`transducer.py` searches the paths of the spans that are kept, for their outputs. The symbols alone
cannot decide contexts (lookahead and lookbehind), morphological mode (matching letter by letter),
tests on variables, or weights. For a grammar with those, the recogniser only proposes the tokens at
which a match may start, and the search decides. If a match can begin in morphological mode, the
tokens are first filtered by their first letters.

There are two searches. `path_search.py` is a chart parser from one token, which defines what every
kind of arc means and copes with any grammar. It serves short texts and the debugger.
`lockstep_search.py` follows the paths from thousands of tokens at once with numpy. It borrows the
other's code for outputs and variables, and hands back the tokens whose paths it cannot follow.

Three units measure the text:

- A *token index* counts tokens. An empty last token stands for the end of the text.
- A *boundary* is on one side of the white space between two tokens. Boundary 2i is before the white
  space that precedes token i, and boundary 2i + 1 is after it.
- A *position* is a boundary, relative to the token at which a search started, together with the
  number of letters that morphological mode has read beyond it (`text_view.py`).
"""
