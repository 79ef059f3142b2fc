"""The warnings that take reasoning about constraints."""
