"""Explanation, coverage and sentence generation for local grammars.

A rule, in the sense of `core.debugging`, is here a box: a node of a graph. `debugger.py` is the
entry point. `explanation.py` and `coverage.py` rerun a sentence with the instrumented search of
`traced_search.py`. `generation.py` generates sentences, with the example words that `samples.py`
finds for each term. `inflection.py` is the debugger of inflection graphs, which read no text.
"""
