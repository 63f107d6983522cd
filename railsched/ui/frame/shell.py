"""What every page has around it: navigation, the sidebar and warnings."""

from __future__ import annotations

import contextlib
import gc
import sys
import threading
from pathlib import Path

import streamlit as st

from railsched.model.errors import NoSchedule
from railsched.solver.compiled import loader
from railsched.ui import replan
from railsched.ui.frame import sidebar
from railsched.ui.session import background, modal, saving, solving, state
from railsched.ui.session.ending import EndOfPage
from railsched.ui.what_if import impasse
from railsched.ui.widgets.text import sentence, unmarked

_PAGES = (
    ("schedule", "home", "Schedule", "view_timeline"),
    ("network", "network", "Network", "account_tree"),
    ("orders", "orders", "Orders", "list_alt"),
    ("walkthrough", "walkthrough", "Walkthrough", "school"),
    ("what_if", "what_if", "What-if", "compare_arrows"),
)
_FOLDER = Path(__file__).parent
_modules_spared = [0]


def run_app() -> None:
    with background.interests().page_run(), contextlib.suppress(EndOfPage):
        try:
            _frame().run()
        except NoSchedule as error:
            impasse.show(state.scenario(), error)
            if not error.proven:
                solving.keep_searching_button(None)
            replan.let_go_button()
    _spare_modules_from_collection()


def _spare_modules_from_collection() -> None:
    """Libraries stay loaded, and looking for garbage among them stalls a slider for 0.2 s."""
    if len(sys.modules) > _modules_spared[-1] + 50:
        _modules_spared.append(len(sys.modules))
        gc.freeze()


def _frame() -> st.Page:
    st.set_page_config(page_title="railsched", page_icon=str(_FOLDER / "icon.svg"), layout="wide")
    pages = [
        st.Page(
            f"pages/{name}.py",
            title=title,
            icon=f":material/{icon}:",
            url_path=path,
            default=path == "home",
        )
        for name, path, title, icon in _PAGES
    ]
    # The home page is at /, but people who have seen /network will try /schedule.
    alias = st.Page(
        lambda: st.switch_page(pages[0]), title="Schedule", url_path="schedule", visibility="hidden"
    )
    page = st.navigation([*pages, alias], position="top")
    st.session_state["framed"] = True
    if not loader.is_compiled():
        threading.Thread(target=loader.warm_up, daemon=True).start()
    st.logo(str(_FOLDER / "logo.svg"), icon_image=str(_FOLDER / "icon.svg"))
    st.html(_FOLDER / "style.css")
    modal.note_page_run()
    state.refresh()
    solving.tend()
    own = state.session()
    with st.sidebar:
        sidebar.show()
        saving.remember()
    while own.complaints:
        st.toast(
            unmarked(sentence(own.complaints.pop(0))), icon=":material/error:", duration="long"
        )
    with st.container():
        st.html(f'<h1 class="unseen">{page.title}</h1>')
        saving.notices()
    return page


def ensure() -> None:
    """Every page starts with this. A fresh server runs its first page without app.py."""
    if "framed" not in st.session_state:
        run_app()
        st.stop()
