"""Fewest movements: the backward greedy and the shortest path through yard states, after Van den Akker and others."""
