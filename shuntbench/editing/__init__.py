"""The planner's own changes to the plan and to what is given."""
