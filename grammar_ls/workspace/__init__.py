"""The files that the user has: on disk, in unsaved buffers, and parsed."""
