"""The Orders page's panels."""
