"""Edits of the station and its drawing."""
