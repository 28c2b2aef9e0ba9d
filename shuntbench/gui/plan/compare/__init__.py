"""Alternatives and variants side by side."""
