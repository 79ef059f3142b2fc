"""The `<LANGUAGE>` file: reading, checking, editing and writing it."""
