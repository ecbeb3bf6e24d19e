"""What one cell means: a number, a year, a rating or a heading."""
