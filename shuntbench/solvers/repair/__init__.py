"""Repairing a plan after a disruption, with as little change as possible."""
