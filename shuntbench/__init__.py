"""A desktop workbench for railway shunt planners."""
