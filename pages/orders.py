"""Upload, edit and generate the orders."""

from functools import partial

import streamlit as st

from railsched.charts.releases import releases_chart
from railsched.io.writers import orders_frame
from railsched.model.numbers import count_of
from railsched.model.problem import unconnected
from railsched.ui.frame import shell
from railsched.ui.orders import panels
from railsched.ui.session import state
from railsched.ui.uploads.dialog import upload_dialog
from railsched.ui.widgets import downloads, plots
from railsched.ui.widgets.text import say

shell.ensure()
scenario = state.scenario()
orders, form = scenario.orders, scenario.time_form

with st.container(horizontal=True, vertical_alignment="center"):
    if st.button("Upload orders", icon=":material/upload:"):
        upload_dialog()
    panels.generator(scenario)
    downloads.csv_button("Orders (CSV)", "orders.csv", partial(orders_frame, orders, form))
    wagons = sum(order.wagons for order in orders)
    say(f"{count_of(len(orders), 'order')}, {count_of(wagons, 'wagon')}", "quiet")

with st.container():
    if (apart := unconnected(scenario.graph)) or not scenario.tracks:
        missing = (
            f"{count_of(len(apart), 'station')} still unconnected" if apart else "no links yet"
        )
        say(f"The network has {missing}, so orders cannot be scheduled.", "info")
        st.page_link(
            "pages/network.py",
            label="Go on drawing on the Network page",
            icon=":material/arrow_forward:",
        )
    elif not orders:
        say("There are no orders yet. Generate some, upload a file, or type them below.", "info")
    if orders:
        plots.plot(releases_chart(orders, form), "releases")
panels.table(scenario)
