"""Whose work a tab shows. An owner is a random id, and whoever knows it can open that work.

On a planner's own computer every browser gets the same owner, with no cookie needed. On a shared
server each browser has its own, kept in a cookie, and a private link leads back to it.
"""

from __future__ import annotations

import ipaddress
import os
import re
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st

from railsched.io.storage.database import Database, UnusableError

COOKIE, LINK = "railsched_workspace", "work"
_PROXY_HEADERS = {"forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip", "via"}

# Before anything is stored, tabs that open together must still agree on the owner.
_first_owners: dict[Path, str] = {}


@dataclass(frozen=True)
class Identity:
    """`in_address`: the tab's address names the owner, and the cookie is left as it is.

    That is so after a private link was opened, and in a browser that `refuses_cookies`. A
    `newcomer` has just been given a random id, and gives way to a tab that was quicker.
    """

    owner: str
    shared: bool
    in_address: bool = False
    refuses_cookies: bool = False
    newcomer: bool = False


def identify(store: Path) -> Identity:
    """The identity of a tab that has just been opened."""
    cookie = as_owner(st.context.cookies.get(COOKIE))
    linked = as_owner(st.query_params.get(LINK))
    shared = is_shared(st.get_option("server.address"), st.context.headers.to_dict())
    if linked:
        return Identity(linked, shared, in_address=linked != cookie)
    if not shared:
        return Identity(own_owner(store, cookie), shared)
    return Identity(cookie or secrets.token_hex(16), shared, newcomer=not cookie)


def as_owner(text: object) -> str | None:
    return text if isinstance(text, str) and re.fullmatch(r"[0-9a-f]{32}", text) else None


def is_shared(address: str | None, headers: Mapping[str, str]) -> bool:
    """Whether others may reach a server that listens at `address`, going by a request to it."""
    given = {name.lower(): value for name, value in headers.items()}
    if os.environ.get("RAILSCHED_SHARED", "0") not in ("", "0") or given.keys() & _PROXY_HEADERS:
        return True
    # A proxy may rewrite the host, but the origin stays what the browser's address bar says.
    try:
        asked = [urlsplit(f"//{given.get('host', '')}"), urlsplit(given.get("origin", ""))]
    except ValueError:
        return True
    return not all(map(_is_local, [address, *(url.hostname for url in asked)]))


def own_owner(store: Path, cookie: str | None) -> str:
    """On one's own computer: the cookie's work if it is there, or else the work edited last."""
    database = Database(store, patience=3)
    try:
        if cookie and database.row(cookie, known=0):
            return cookie
        if residents := database.residents():
            return residents[0]
    except UnusableError:
        if cookie:
            return cookie  # The store says what is wrong, and finds the work once that has passed.
    return _first_owners.setdefault(store, cookie or secrets.token_hex(16))


def _is_local(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False
