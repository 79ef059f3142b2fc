"""XML that may be half typed: its tree, its schema, and the editor features that come of both."""
