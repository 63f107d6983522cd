"""The home page: the best schedule, its figures, charts and tables."""

import streamlit as st

from railsched.analysis.handouts.selection import Selection
from railsched.ui import replan
from railsched.ui.frame import shell
from railsched.ui.schedule import chart, explained, handouts, picked_train, toolbar, views
from railsched.ui.session import solving, state
from railsched.ui.widgets import downloads, headline

shell.ensure()
result = solving.current_result()
schedule, marks = replan.shown(result)
choice = toolbar.chosen(schedule)
selection = Selection(choice.tracks, choice.window)

# The chart is made first, since it is what a moved slider waits for.
figures = st.container()
why = st.container(horizontal=True, vertical_alignment="center", wrap=False, key="why")
status = st.container()
tools = st.container(horizontal=True, vertical_alignment="center", key="toolbar")
explained.show(chart.Subject(result, schedule, choice.window, marks), choice, why)
with figures:
    headline.show(result)
with why:
    solving.keep_searching_button(result)
with status:
    replan.status(result)
with tools:
    toolbar.show(schedule)
    replan.menu(result, picked_train.find)
    downloads.export_menu(state.scenario(), result, choice.tracks, choice.window)

if choice.view in (toolbar.TRAINS, toolbar.ORDERS):
    views.table(schedule, choice.view == toolbar.TRAINS, selection)
elif choice.view == toolbar.HANDOUTS:
    handouts.show(state.scenario().name, result.schedule, selection)
else:
    picked_train.panel(result, schedule)
