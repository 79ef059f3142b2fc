"""Prepares a text as Unitex does before any search: it is normalised, and split into sentences.

- `normalizer.py` applies the rules of `Norm.txt` and collapses white space, as Normalize does.
- `fst2txt.py` applies a sentence graph or a replacement graph, as Fst2Txt does, and
  `fst2txt_tokenizer.py` decides what the terms of such a graph read.
- `preprocessor.py` chains those passes for a language folder.
- `preprocessed_grammar.py` runs a grammar on the preprocessed text, for the option `preprocess`.
- `grammar.py` runs one graph by itself, in the role `preprocessing`.
"""
