"""Repairing a disrupted plan, and testing one against random delays."""
