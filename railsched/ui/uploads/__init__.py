"""The upload dialog and its preview."""
