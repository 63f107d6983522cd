"""Replanning on the Schedule page: adopting a plan, "now", trains moved by hand, and uploads."""

from railsched.ui.replan.plan_menu import let_go_button, menu
from railsched.ui.replan.status_line import changes_in, shown, status
from railsched.ui.replan.train_panel import move, remark, train_actions

__all__ = [
    "changes_in",
    "let_go_button",
    "menu",
    "move",
    "remark",
    "shown",
    "status",
    "train_actions",
]
