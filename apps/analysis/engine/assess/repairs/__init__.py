"""The repair planner."""
