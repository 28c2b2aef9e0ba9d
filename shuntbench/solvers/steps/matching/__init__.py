"""The first step: which arriving units make up which departure."""

from shuntbench.solvers.steps.matching.step import match

__all__ = ["match"]
