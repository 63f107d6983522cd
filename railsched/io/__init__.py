"""Reading, writing and the store."""
