"""Explaining, coverage and generation for local grammars. A rule is a box."""
