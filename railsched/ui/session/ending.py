"""Ending a page early, in the place of `st.stop`.

After `st.stop`, Streamlit keeps the last run's fragments, and a request that was still on its way
to one of them draws it into a page that is gone.
"""


class EndOfPage(Exception):  # noqa: N818
    """Raised when a page has said all that it can. The frame catches it."""
