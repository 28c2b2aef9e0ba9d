"""A line, and the circulation of its units."""
