"""The search that learns from dead ends: its constraints, and how a lane uses it."""
