"""What is wrong with a grammar, whichever files it was read from."""
