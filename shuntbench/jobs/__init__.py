"""Long computations: worker processes, progress, time limits and Stop."""
