"""The planning steps: Match, Estimate, Park, Service and Route."""
