"""Why it is late, what would help, and how the options compare."""

import streamlit as st

from railsched.ui.frame import shell
from railsched.ui.session import solving, state
from railsched.ui.what_if import comparison, disruptions, scenarios, sweeps, why
from railsched.ui.widgets import downloads, headline

shell.ensure()
scenario, result = state.scenario(), solving.current_result()
headline.show(result)

with st.container(horizontal=True):
    views = "Why, and what helps", "Disruptions", "Compare", "Sweeps", "Saved"
    view = st.segmented_control(
        "View", views, default=views[0], required=True, key="what-if", label_visibility="collapsed"
    )
    st.space("stretch")
    solving.keep_searching_button(result)
    scenarios.baseline_button()
    downloads.export_menu(scenario, result)

with st.container(key=f"what-if-{views.index(view or views[0])}"):
    if view == "Disruptions":
        disruptions.show(scenario, result)
    elif view == "Compare":
        comparison.show(scenario, result)
    elif view == "Sweeps":
        sweeps.show(scenario)
    elif view == "Saved":
        scenarios.show()
    else:
        why.show(scenario, result)
