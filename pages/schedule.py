"""The home page: the best schedule, its figures, charts and tables."""

import streamlit as st

from railsched.analysis.explain import journey
from railsched.analysis.verdict import fewest_verdict, is_on_target
from railsched.ui.frame import shell
from railsched.ui.schedule import chart, picked_train, views
from railsched.ui.session import solving, state
from railsched.ui.widgets import downloads, headline, plots
from railsched.ui.widgets.text import say

shell.ensure()
result = solving.current_result()
schedule = result.schedule
headline.show(result)

why = st.container(horizontal=True, vertical_alignment="center", wrap=False, key="why")
with st.container(horizontal=True, key="toolbar"):
    names = "Gantt chart", "Time–distance", "Trains", "Orders"
    view = st.segmented_control(
        "View", names, default=names[0], required=True, key="view", label_visibility="collapsed"
    )
    followed = plots.pick_order(schedule, "Follow an order", "stretch")
    traced = journey(schedule, followed)
    tracks, window = views.filters(schedule)
    downloads.export_menu(state.scenario(), result)
with why:
    if result.target is not None and followed is None:
        say(fewest_verdict(result), "good" if is_on_target(result) else "warning")
    else:
        say(traced.sentence(), "info")
    st.page_link("pages/what_if.py", label="What would help?", icon=":material/arrow_forward:")
    solving.keep_searching_button(result)

subject = chart.Subject(result, schedule, window, ())
if view == "Gantt chart":
    chart.gantt(subject, tracks or views.leading_tracks(schedule, traced), followed)
elif view == "Time–distance":
    chart.time_distance(subject, chart.route_choice(traced, followed), traced.order)
else:
    views.table(schedule, view == "Trains", tracks, window)
picked_train.panel(result, schedule)
