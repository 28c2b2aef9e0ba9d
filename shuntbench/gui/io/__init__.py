"""Importing and printing."""
