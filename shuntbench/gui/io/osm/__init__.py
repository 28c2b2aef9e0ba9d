"""Importing a station from an OpenStreetMap extract."""
