"""The one checker: replays a plan and reports what it finds."""
