"""The planner's vocabulary as immutable values."""
