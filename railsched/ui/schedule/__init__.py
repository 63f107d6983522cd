"""The Schedule page's panels."""
