"""Texts with lexical tags, such as `{Ada Byron,.person}`, as a cascade writes them."""
