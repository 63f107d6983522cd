"""Frozen types and the schedule checker. Nothing here knows of the solver."""
