"""Bringing files into the window: the parts of the import dialog, and files that are dropped."""
