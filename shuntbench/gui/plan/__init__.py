"""The Plan workspace: the to-do list, conflicts, panels, changes by hand, the crew and comparisons."""
