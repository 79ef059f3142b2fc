"""What a local grammar is, whichever of the three formats it was read from."""
