"""The home page: the best schedule, its figures, charts and tables."""

import streamlit as st

from railsched.analysis.explain import journey
from railsched.ui import downloads, frame, headline, plots, schedule_views, solving, state
from railsched.ui.text import say

frame.ensure()
result = solving.current_result()
schedule = result.schedule
headline.show(result)

why = st.container(horizontal=True, vertical_alignment="center", wrap=False)
with st.container(horizontal=True):
    views = "Gantt chart", "Time–distance", "Trains", "Orders"
    view = st.segmented_control(
        "View", views, default=views[0], required=True, key="view", label_visibility="collapsed"
    )
    picked = plots.pick_order(schedule, "Follow an order", "stretch")
    traced = journey(schedule, picked)
    tracks, window = schedule_views.filters(schedule)
    downloads.export_menu(state.scenario(), result)
with why:
    say(traced.sentence(), "info")
    st.page_link("pages/what_if.py", label="What would help?", icon=":material/arrow_forward:")
    solving.keep_searching_button(result)

if view == "Gantt chart":
    tracks = tracks or schedule_views.leading_tracks(schedule, traced)
    schedule_views.gantt(schedule, tracks, window, picked)
elif view == "Time–distance":
    schedule_views.time_distance(traced, window)
else:
    schedule_views.table(schedule, view == "Trains", tracks, window)
