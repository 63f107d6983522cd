"""Replanning on the Schedule page: adopting a plan, "now", trains moved by hand, and uploads."""

from railsched.ui.replan.plan_menu import let_go_button, menu
from railsched.ui.replan.status_line import shown, status
from railsched.ui.replan.train_panel import move, remark, train_actions

__all__ = ["let_go_button", "menu", "move", "remark", "shown", "status", "train_actions"]
