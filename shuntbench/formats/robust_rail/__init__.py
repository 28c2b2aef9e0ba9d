"""Robust-Rail locations, scenarios and plans, in the evaluator, solver and unified dialects."""
