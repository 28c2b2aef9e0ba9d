"""A station as a railway schematic: laid out automatically, or as the planner has drawn it."""
