"""The What-if page's tabs."""
