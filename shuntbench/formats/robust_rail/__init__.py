"""Robust-Rail locations and scenarios, in the evaluator, solver and unified dialects."""
