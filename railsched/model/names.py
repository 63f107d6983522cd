"""When two spellings are the same name."""

from __future__ import annotations

import unicodedata

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_LOOK_ALIKE = str.maketrans("’‘‐‑–—ı", "''----i", "\u0307")


def clean(name: str) -> str:
    """The name as it is kept: composed, with single spaces and nothing invisible."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", name.translate(_INVISIBLE))
    return " ".join(name.split())


def loose(name: str) -> str:
    """The name as it is compared: case, spacing and the kind of dash do not count."""
    folded = unicodedata.normalize("NFKC", clean(name)).casefold()
    return folded.translate(_LOOK_ALIKE).replace(" ", "")
