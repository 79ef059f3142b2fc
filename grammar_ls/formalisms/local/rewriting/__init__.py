"""Rewrites a text in successive passes, while keeping track of where each part of it came from.

Preprocessing and cascades are both sequences of such passes. A pass reads and writes a stream of
chunks, so a text of any length is rewritten in bounded memory.

- `aligned_text.py` has a text that knows its offsets in the source, the text as the user gave it.
- `text_rewriter.py` slides a window over the chunks, for any kind of pass.
- `graph_rewriter.py` is the pass that applies a graph, with the matcher of `runtime/`.
- `path_order.py` chooses one output for a match that has several.
- `spool.py` stores the chunks between two passes that cannot overlap.
- `segments.py` reports results in segments of the source.
- `debugger.py` shows what each pass does to a sentence.
"""
