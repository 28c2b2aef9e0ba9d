"""Planning in steps, in the window."""
