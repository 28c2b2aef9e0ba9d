"""The timetable, fleet, stock and closures as rows of text that can be edited."""
