"""Putting users' text on a page as text."""

from __future__ import annotations

import re
from html import escape
from typing import Literal

import streamlit as st

Tone = Literal["plain", "heading", "quiet", "info", "good", "warning", "error"]


def say(text: str, tone: Tone = "plain") -> None:
    """A sentence that may hold names. Streamlit's own messages would read them as Markdown."""
    role = ' role="alert"' if tone in ("warning", "error") else ""
    st.html(f'<div class="say {tone}"{role}>{escape(sentence(text))}</div>')


def sentence(text: str) -> str:
    """Messages start in lower case, as they usually follow a file's name."""
    opens = re.match(
        r"(the|there|this|that|a|an|two|no|order|times?|dates?|write|spare|wagons) ", text
    )
    return text[0].upper() + text[1:] + ("" if text[-1] in ".?" else ".") if opens else text


def unmarked(text: str) -> str:
    """For labels and tooltips, which are always Markdown."""
    # The word joiner breaks up what is replaced even when escaped: emoji codes, arrows and links.
    return re.sub(
        r"[!-/:-@\[-`{-~]", lambda mark: "\\" + mark[0] + "\u2060" * (mark[0] in ":-<>=@."), text
    )


def file_stem(name: str) -> str:
    return re.sub(r"\W+", "-", name).strip("-").lower()[:60] or "scenario"
