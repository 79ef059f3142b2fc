"""Runs a cascade: a sequence of graphs, of which each rewrites the text that the last one wrote.

The graphs usually wrap what they match in lexical tags, such as `{May,.month}`. A tag is one token
for the later steps, which can match it by its codes and wrap it in another. The meaning is that of
Unitex's Cassys (Friburger and Maurel 2004).

- `step_rewriter.py` applies one graph once.
- `generic_graphs.py` fills a generic graph with the words that have been tagged so far.
- `compiled_step.py` gives the matcher of a step for the tags that a text has.
- `runner.py` applies all the steps, and repeats those that ask for it.
- `grammar.py` reports the final tags as matches.
"""
