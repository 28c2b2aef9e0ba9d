"""Route together in the window."""
