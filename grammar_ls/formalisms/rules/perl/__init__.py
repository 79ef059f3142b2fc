"""Perl's `s{…}{…}` and `m{…}`, read and run without Perl."""
