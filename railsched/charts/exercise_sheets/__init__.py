"""Exercises as pages to print: the students' sheets, and apart from them the worked answers."""

from railsched.charts.exercise_sheets.answers import answers_page
from railsched.charts.exercise_sheets.sheets import sheets_page

__all__ = ["answers_page", "sheets_page"]
