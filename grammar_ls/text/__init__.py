"""Text: decoding, positions, edits and diagnostics. It knows nothing of grammars."""
