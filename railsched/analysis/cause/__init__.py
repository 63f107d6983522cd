"""The true reason for a lateness: a small set of constraints that rules out anything better."""
