"""Planning many trains at once."""
