"""The timetable, fleet, stock, closures and rules, to edit."""
