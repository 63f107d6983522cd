"""The Network page's canvas, panel and tables."""
