"""What can be said of a project without changing it: what is impossible, and what delays would do."""
