"""The Circulation workspace."""
