"""Building a language from treebanks and from texts."""
