"""Stations from OpenStreetMap extracts."""
