"""Bytes to text. A legacy code page is settled by names that the file should contain."""

from __future__ import annotations

import codecs
import contextlib
import re
from collections.abc import Collection

import charset_normalizer

from railsched.io.source import File
from railsched.model.errors import InputError, quote
from railsched.model.names import loose

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS_PAGES = ["cp1252", "cp1250", "cp1251", "cp1257", "cp1254", "cp1253", "cp1255", "cp1256"]
_ASIAN_PAGES = ["cp932", "gb18030", "cp949", "cp950", "cp874", "cp1258"]
_OLDER_PAGES = [
    "iso8859_2",
    "iso8859_15",
    "cp850",
    "cp852",
    "cp437",
    "cp866",
    "koi8_r",
    "mac_roman",
]
_SAMPLE = 2**18
_PADDING = re.compile(r'(?<=[^\0])\0+(?=[,;\t|"\r\n])')  # As fixed-width exports leave it.
_SEPARATORS = re.compile(r'[,;\t|"\r\n]+')


def decode(file: File, encoding: str | None, known: Collection[str]) -> tuple[str, list[str]]:
    """The text, and a note if its code page had to be guessed."""
    notes = []
    chosen = encoding or _unicode_form(file.content)
    if chosen is None:
        chosen, certain = _code_page(file.content[:_SAMPLE], known)
        if not certain:
            notes.append(
                f"It is not Unicode and was read as {chosen}. If names look wrong, "
                "choose the encoding (--encoding) or save the file as CSV UTF-8."
            )
    try:
        text = file.content.decode(chosen)
    except LookupError:
        raise InputError(f"there is no encoding called {quote(chosen)}") from None
    except UnicodeError as error:
        line = file.content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{file.name}: line {line} is not valid {chosen}; "
            "choose the encoding (--encoding) or save the file as CSV UTF-8"
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text and "\0" in (text := _PADDING.sub("", text)):
        raise InputError(f"{file.name}: this is not a table; use a CSV file or a workbook")
    return text, notes


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + 3:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        content.decode()
    except UnicodeDecodeError:
        # Mostly UTF-8 is damaged UTF-8: reading it as a code page would garble every name.
        text = content[:_SAMPLE].decode(errors="replace")
        faults = text.count("\ufffd")
        if len(re.findall(r"[^\0-\x7f]", text)) - faults < 2 * faults:
            return None
    return "utf-8"


def spellings_in(file: File) -> set[str]:
    """Names from a Unicode file, which can settle the code page of its companion."""
    encoding = _unicode_form(file.content)
    return _names_in(file.content[:_SAMPLE].decode(encoding, "ignore")) if encoding else set()


def _names_in(text: str) -> set[str]:
    """The cells near the start of a file that could tell code pages apart."""
    return {loose(cell) for cell in set(_SEPARATORS.split(text[:_SAMPLE])) if not cell.isascii()}


def _code_page(sample: bytes, known: Collection[str]) -> tuple[str, bool]:
    if len(sample) == _SAMPLE:
        sample = sample[: sample.rfind(b"\n") + 1] or sample
    readings = {}
    for page in _WINDOWS_PAGES + _ASIAN_PAGES + _OLDER_PAGES:
        with contextlib.suppress(UnicodeDecodeError):
            readings[page] = sample.decode(page)
    wanted = {loose(name) for name in known if not name.isascii()}
    found = {page: len(wanted & _names_in(text)) for page, text in readings.items()}
    best = max(found, key=found.__getitem__)
    if found[best]:
        return best, True
    # On a few short names the detector is unreliable, so the commonest page wins if it fits.
    western = readings.get("cp1252", "¤")
    if not re.search(r"[^\0-\x7fÀ-ÖØ-öø-ÿ\xa0’–€°]|[À-ÿ]{3}", western):
        return "cp1252", False
    guess = charset_normalizer.from_bytes(sample, cp_isolation=_WINDOWS_PAGES + _ASIAN_PAGES).best()
    return guess.encoding if guess else best, False
