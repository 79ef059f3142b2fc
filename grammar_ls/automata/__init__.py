"""Finite-state and graph algorithms. Labels are opaque here."""
