"""Test-sentence files: `.gtest`."""
