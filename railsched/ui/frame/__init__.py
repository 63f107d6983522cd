"""What surrounds every page: navigation and the sidebar."""
