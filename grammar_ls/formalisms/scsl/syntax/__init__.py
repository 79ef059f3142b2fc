"""From text to syntax trees, one section at a time."""
