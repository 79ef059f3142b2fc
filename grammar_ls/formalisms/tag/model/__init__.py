"""Trees, words and feature structures, whichever files they were read from."""
