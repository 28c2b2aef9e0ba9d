"""Alternatives for one train at a time, and the plan builder."""
