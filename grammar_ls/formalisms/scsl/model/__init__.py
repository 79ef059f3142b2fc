"""What declarations, lexicons and charts mean, and the errors found in working that out."""
