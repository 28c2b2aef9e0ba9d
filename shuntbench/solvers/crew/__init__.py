"""Giving each move a driver, and each split and coupling a shunter."""
