"""Running the solvers, and reviewing their results."""
