"""The home page: the best schedule, its figures, charts and tables."""

import streamlit as st

from railsched.analysis.explain import journey
from railsched.ui.frame import shell
from railsched.ui.schedule import views
from railsched.ui.session import solving, state
from railsched.ui.widgets import downloads, headline, plots
from railsched.ui.widgets.text import say

shell.ensure()
result = solving.current_result()
schedule = result.schedule
headline.show(result)

why = st.container(horizontal=True, vertical_alignment="center", wrap=False)
with st.container(horizontal=True):
    names = "Gantt chart", "Time–distance", "Trains", "Orders"
    view = st.segmented_control(
        "View", names, default=names[0], required=True, key="view", label_visibility="collapsed"
    )
    picked = plots.pick_order(schedule, "Follow an order", "stretch")
    traced = journey(schedule, picked)
    tracks, window = views.filters(schedule)
    downloads.export_menu(state.scenario(), result)
with why:
    say(traced.sentence(), "info")
    st.page_link("pages/what_if.py", label="What would help?", icon=":material/arrow_forward:")
    solving.keep_searching_button(result)

if view == "Gantt chart":
    tracks = tracks or views.leading_tracks(schedule, traced)
    views.gantt(schedule, tracks, window, picked)
elif view == "Time–distance":
    views.time_distance(traced, window)
else:
    views.table(schedule, view == "Trains", tracks, window)
