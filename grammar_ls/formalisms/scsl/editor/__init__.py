"""The answers that an editor gets about a section."""
