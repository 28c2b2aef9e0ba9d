"""Alternatives for one decision at a time: routes and stays."""
