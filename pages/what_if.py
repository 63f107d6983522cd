"""Why it is late, what would help, and how the options compare."""

import streamlit as st

from railsched.model.errors import NoSchedule
from railsched.ui.frame import shell
from railsched.ui.session import solving, state
from railsched.ui.what_if import comparison, disruptions, punctuality, scenarios, slots, sweeps, why
from railsched.ui.widgets import downloads, headline
from railsched.ui.widgets.text import say

VIEWS = "Why, and what helps", "Trains needed", "Disruptions", "Slots", "Compare", "Sweeps", "Saved"

shell.ensure()
solving.require_problem()
scenario, result = state.scenario(), None
# The views come first, so that the choice outlasts a run that ends without a result.
top, bar = st.container(gap="xsmall"), st.container(horizontal=True)
view = bar.segmented_control(
    "View", VIEWS, default=VIEWS[0], required=True, key="what-if", label_visibility="collapsed"
)
try:
    with top:
        result = solving.current_result()
        headline.show(result)
except NoSchedule as error:
    if view == VIEWS[0]:
        raise  # The frame says what would mend it.
    say(f"{str(error).rstrip('.')}. “{VIEWS[0]}” has changes that would mend it.", "error")

if result:
    with bar:
        st.space("stretch")
        solving.keep_searching_button(result)
        scenarios.baseline_button()
        downloads.export_menu(scenario, result)

with st.container(key=f"what-if-{VIEWS.index(view or VIEWS[0])}"):
    if view == "Trains needed":
        punctuality.show(scenario, result)
    elif view == "Disruptions":
        disruptions.show(scenario, result)
    elif view == "Slots":
        slots.show(scenario, result)
    elif view == "Compare":
        comparison.show(scenario, result)
    elif view == "Sweeps":
        sweeps.show(scenario)
    elif view == "Saved":
        scenarios.show()
    elif result:
        why.show(scenario, result)
