"""Automatic layout of a station as a railway schematic."""
