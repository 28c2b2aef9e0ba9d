"""Planning by hand: dragging, and the menus and keys that do the same."""
