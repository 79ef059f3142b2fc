"""The checks on local grammars that are about meaning, whatever the format."""
