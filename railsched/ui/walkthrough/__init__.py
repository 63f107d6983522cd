"""The Walkthrough page's panels."""
