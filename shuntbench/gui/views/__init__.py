"""The chart and the diagram, and the viewport that every drawing pans and zooms with."""
