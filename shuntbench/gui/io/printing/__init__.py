"""Pages for the printer, for PDF and for pictures. All lengths are in points."""
