"""The problem as flat integer arrays, and small tools for loops over them."""
