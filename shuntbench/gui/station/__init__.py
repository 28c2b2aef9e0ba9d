"""The station, to edit."""
