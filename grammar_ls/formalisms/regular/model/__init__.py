"""A regular grammar as its author wrote it."""
