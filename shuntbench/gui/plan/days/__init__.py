"""The days of a dated project: their bar, and the commands for plans that repeat."""
