"""Unitex's compiled graphs, `.fst2`, which are used where a project has no `.grf` for them."""
