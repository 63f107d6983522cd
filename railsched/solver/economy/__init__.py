"""Wasting nothing: the fewest trains, and wagons that stay together."""
