"""The help that only regular grammars give in an editor."""
