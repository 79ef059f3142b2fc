"""Unitex's cascade file, `.csc`, which lists the graphs that Cassys applies one after another."""
