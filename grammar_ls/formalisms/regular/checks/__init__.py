"""What is wrong with a regular grammar, beyond its schema."""
