"""What the page says about saving, and the ways back to one's work."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st

from railsched.io.storage.database import TRIAL_DAYS, Database, UnusableError
from railsched.io.storage.parts import describe
from railsched.io.storage.store import Store
from railsched.ui.session import modal, state
from railsched.ui.session.identity import COOKIE, LINK, Identity, as_owner
from railsched.ui.widgets.text import say

_SCRIPT = (Path(__file__).parent / "cookie.js").read_text("utf-8")
_OTHERS_LISTED = 10


def remember() -> None:
    """Keep the tab's owner where a refresh finds it: in the cookie, or else in the address."""
    identity = state.session().identity
    if not identity.in_address:
        if LINK in st.query_params:
            del st.query_params[LINK]
    elif st.query_params.get(LINK) != identity.owner:  # Each change of page clears it.
        st.query_params[LINK] = identity.owner
    owner = None if identity.in_address else identity.owner
    st.components.v2.component("railsched_cookie", js=_SCRIPT)(
        key="cookie",
        data={"name": COOKIE, "owner": owner, "newcomer": identity.newcomer},
        on_news_change=_hear_browser,
        height=0,
    )


def _hear_browser() -> None:
    news, own = st.session_state["cookie"].get("news"), state.session()
    identity, edited = own.identity, own.workspace.past or own.workspace.future
    if not news:
        return
    if news.get("refused"):
        in_address = identity.shared or identity.in_address
        state.become(replace(identity, in_address=in_address, refuses_cookies=True))
    elif identity.newcomer and (owner := as_owner(news.get("owner"))):
        # The other tab's work is the browser's. What this one has done stays at its own address.
        state.become(replace(identity, in_address=True) if edited else Identity(owner, True))


def notices() -> None:
    """Above the page: whatever stands between the user and finding their work again."""
    own = state.session()
    if not own.store.settled:
        _trouble(own.store)
    elif st.session_state.pop("warned", False):
        st.toast("Saving works again, and everything is saved.", icon=":material/check:")
    if own.identity.refuses_cookies and own.identity.shared:
        say(
            "This browser keeps no cookie, so only this tab's address leads back to your work: "
            "keep it, and keep it private.",
            "quiet",
        )
    elif own.identity.in_address and not own.identity.refuses_cookies:
        with st.container(horizontal=True, vertical_alignment="center"):
            say("This is the work of the private link in the address bar.", "quiet")
            st.button(
                "Remember it in this browser",
                type="tertiary",
                help="The plain address then opens this work. If it opens other work today, "
                "first keep that work's private link, from its File menu.",
                on_click=partial(state.become, Identity(own.identity.owner, own.identity.shared)),
            )


@st.fragment(run_every=1)
def _trouble(store: Store) -> None:
    store.load()
    if store.settled:
        modal.redraw()
    if store.trouble:
        st.session_state["warned"] = True
        # A server's folders are no business of its guests.
        place = "the server's store" if store.guest else store.path
        say(
            f"Your work is not being saved, because {place} cannot be used ({store.trouble}). "
            "You can go on: saving catches up by itself once that is mended. "
            "To be safe, choose File, then Save scenario file.",
            "warning",
        )


def caption() -> None:
    """For the File menu: where the work is kept, for how long, and how to get back to it."""
    own = state.session()
    if own.store.trouble:
        st.caption("Your work is not being saved at present. A scenario file keeps it.")
    elif own.identity.shared:
        _private_link(own.store)
    else:
        st.caption(
            "Your work is saved on this computer as you go, for any browser. "
            "A scenario file takes it elsewhere."
        )
        _other_work(own.store)


def _private_link(store: Store) -> None:
    trial = f" An example that is only tuned is kept until {TRIAL_DAYS} days after your last visit."
    st.caption(
        "Your work is saved on the server as you go. Browsers can forget which work is yours, "
        "so keep this private link. Anyone who has it can open and change your work."
        + trial
        * store.expiring
    )
    page = urlsplit(st.context.url or "")
    address = page._replace(path=page.path or "/", query=f"{LINK}={store.owner}")
    with st.expander("Show the private link"):  # Closed, as the screen may be a classroom's.
        st.code(address.geturl(), language=None, wrap_lines=True)


def _other_work(store: Store) -> None:
    """Browsers that had work of their own before they came to share it can still reach it."""
    key = f"other-work-{store.owner}"
    others = state.kept(key, partial(_others, store))
    if not others:
        return

    def switch(owner: str | None) -> None:
        if owner:
            del st.session_state[key]
            state.become(Identity(owner, shared=False))

    st.selectbox(
        "Other work on this computer",
        list(others),
        format_func=others.__getitem__,
        placeholder="Open work from another browser",
        **state.bound_pick("other-work", None, switch),
    )


def _others(store: Store) -> dict[str, str]:
    database, found = Database(store.path), {}
    with contextlib.suppress(UnusableError):
        owners = [owner for owner in database.residents() if owner != store.owner]
        for number, owner in enumerate(owners[:_OTHERS_LISTED], 1):
            with contextlib.suppress(UnusableError):
                found[owner] = f"{number}. {describe(database, owner)}"
    return found
