"""HTML pages that need no network and print well on A4."""

from __future__ import annotations

import re
from html import escape

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

# A chart cannot be drawn again for the paper, so the page has one width, and is scaled to fit.
_WIDTH = 1000
_STYLE = f"""
body {{ font: 15px/1.45 system-ui, sans-serif; color: #1c2430; background: #fff;
        width: {_WIDTH}px; margin: 2em auto }}
h1 {{ margin: 0 }}
h1, h2, h1 + p, h2 + p {{ break-after: avoid }}
p {{ margin: 0.4em 0 }}
figure {{ margin: 0.5em 0 }}
figure, tr, article {{ break-inside: avoid }}
section ~ section {{ break-before: page; margin-top: 3em }}
table {{ border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }}
th, td {{ text-align: left; vertical-align: top; padding: 2px 0.5em }}
th {{ vertical-align: bottom; border-bottom: 1.5px solid #1c2430 }}
td {{ border-top: 1px solid #ccc }}
.more td {{ border-top: none }}
.more {{ break-before: avoid }}
.number {{ text-align: right }}
td.short {{ white-space: nowrap }}
:is(td, th):not(.short) {{ overflow-wrap: anywhere }}
dl {{ columns: 2; column-gap: 3em; margin: 0.5em 0 }}
dl div {{ display: flex; justify-content: space-between; gap: 1em; break-inside: avoid;
          border-top: 1px solid #ccc }}
dd {{ margin: 0; font-weight: 600; text-align: right }}
@page {{ size: A4; margin: 12mm 12mm 15mm;
         @bottom-right {{ content: counter(page) " / " counter(pages); font: 8pt sans-serif }} }}
@media print {{ body {{ margin: 0; zoom: 0.7 }} section ~ section {{ margin: 0 }}
                .modebar-container {{ display: none }} }}
"""
_TYPE, _LEAST_TYPE = 14, 9.5
_LETTER = 0.58  # A letter's width in a wide font, as a share of the type's size.
_SHORT, _LONG = 28, 22  # Letters: the most that stay on one line, and a longer text's width.
_NUMBER = re.compile(r"(-?[0-9]+(\.[0-9]+)?)?")


def page(title: str, body: str) -> bytes:
    script = f"<script>{get_plotlyjs()}</script>" if "<figure>" in body else ""
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>'
        f"<style>{_STYLE}</style>{script}<body>{body}</body></html>"
    ).encode()


def text(tag: str, *sentences: str) -> str:
    words = " ".join(filter(None, sentences))
    return f"<{tag}>{escape(words)}</{tag}>" if words else ""


def chart(figure: go.Figure) -> str:
    config = {"displaylogo": False, "showSendToCloud": False}
    figure.update_layout(width=_WIDTH)
    return f"<figure>{figure.to_html(config, full_html=False, include_plotlyjs=False)}</figure>"


def facts(frame: pd.DataFrame) -> str:
    """A table of two columns, as names and values side by side."""
    pairs = (text("dt", _cell(name)) + text("dd", _cell(value)) for name, value in frame.to_numpy())
    return "<dl>" + "".join(f"<div>{pair}</div>" for pair in pairs) + "</dl>"


def table(frame: pd.DataFrame, most: int | None = None) -> str:
    """Its header repeats on every page. A row whose first cell is empty goes with the one above."""
    shown = frame if most is None else frame.head(most)
    columns = [list(map(_cell, column.tolist())) for _, column in shown.items()]
    short = [max(map(len, cells), default=0) <= _SHORT for cells in columns]
    letters = sum(
        2 + (max(map(len, [*cells, *str(name).split()])) if fits else _LONG)
        for name, cells, fits in zip(frame.columns, columns, short, strict=True)
    )
    # Type shrinks until short cells fit on one line. Only past the least size are they broken.
    size = min(_WIDTH / (_LETTER * letters), _TYPE)
    kinds = [
        "short" * (fits and size >= _LEAST_TYPE)
        + " number" * (any(cells) and all(map(_NUMBER.fullmatch, cells)))
        for cells, fits in zip(columns, short, strict=True)
    ]
    head = "".join(
        f'<th class="{kind}">{escape(str(name))}</th>'
        for name, kind in zip(frame.columns, kinds, strict=True)
    )
    rows = (
        ("<tr>" if row[0] else '<tr class="more">')
        + "".join(f'<td class="{k}">{escape(c)}</td>' for c, k in zip(row, kinds, strict=True))
        + "</tr>"
        for row in zip(*columns, strict=True)
    )
    cut = f"The first {len(shown):,} of {len(frame):,} rows." if len(shown) < len(frame) else ""
    opening = f'<table style="font-size: {max(size, _LEAST_TYPE):.1f}px">'
    return f"{text('p', cut)}{opening}<thead><tr>{head}</tr></thead>{''.join(rows)}</table>"


def _cell(value: object) -> str:
    if isinstance(value, float):
        return "" if pd.isna(value) else f"{value:.10g}"
    # An order and its number of wagons stay on one line.
    return "" if value is None else str(value).replace(" ×", "\N{NO-BREAK SPACE}×")
