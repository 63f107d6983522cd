"""The kinds of table, and what a header says: its field, its unit and whatever else it holds."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple, TypeAlias

from railsched.io.reading import units, words
from railsched.io.reading.units import Measure, Unit
from railsched.model.names import loose

Kind: TypeAlias = Literal[
    "place", "text", "moment", "date", "duration", "count", "weight", "length", "speed", "switch"
]
OWN_NAME, USUAL, LESS_SURE, DOUBTFUL = range(4)
MEASURES: dict[Kind, tuple[Measure, ...]] = {
    "moment": ("time", "form"),
    "date": ("form", "time"),
    "duration": ("time", "form"),
    "count": ("count",),
    "weight": ("rank",),
    "length": ("length",),
    "speed": ("speed",),
}
_SYMBOLS = {"p", "k", "α", "δ", "alpha", "delta", "r", "w", "d", "#"}
_FILLERS = {"name", "code", "of", "the", "at", "in", "j"}
_LINKING = re.compile(
    r"(?<=\w)[ _°.]+(?:(?:de|du|del|di)[ _](?:la )?|d['’])(?=\w{3})"
)  # As in French.
_BRACKETED = re.compile(r"[(\[{【](.*?)[)\]}】]")


class Field(NamedTuple):
    """`concepts` are lists in `words.toml`, `more` further names, and `date` the date's field."""

    label: str
    kind: Kind
    concepts: str = ""
    more: str = ""
    date: str = ""


class Meaning(NamedTuple):
    """One way to read a header. The lower `rank` wins, and `unknown` is what was not understood."""

    field: str
    rank: int
    unit: Unit | None = None
    unknown: str = ""


@dataclass(frozen=True, eq=False)
class Schema:
    """A kind of table. `name` is what its sheet in a workbook would be called."""

    name: str
    required: tuple[str, ...]
    fields: Mapping[str, Field]

    @cached_property
    def _by_key(self) -> dict[str, dict[str, int]]:
        table: dict[str, dict[str, int]] = {}
        for name, field in self.fields.items():
            for spelling, rank in _spellings(name, field):
                ranks = table.setdefault(_key(spelling), {})
                ranks[name] = min(rank, ranks.get(name, rank))
        return table

    def meanings(self, header: str) -> list[Meaning]:
        """Every field that the header names, even with a unit that rules the field out."""
        for key, remark in _readings(header[:100]):
            if ranks := self._by_key.get(key):
                found = [self.meaning(name, remark, rank) for name, rank in ranks.items()]
                return [one for one in found if self._is_meant(one, remark)]
        return []

    def _is_meant(self, meaning: Meaning, remark: str) -> bool:
        kind = self.fields[meaning.field].kind
        of_goods = any(unit.measure in ("mass", "amount") for unit in units.named(remark))
        if of_goods and (kind == "text" or (remark == "to" and kind in ("length", "duration"))):
            return False  # "No. of pallets" is no id, and "km to" has nothing to do with tonnes.
        # "p in shifts" names a unit, but "Wagons in reserve" is another matter altogether.
        is_measured = kind in ("duration", "length", "speed")
        return bool(is_measured or meaning.unit or not meaning.unknown.startswith("in "))

    def meaning(self, name: str, remark: str, rank: int = OWN_NAME) -> Meaning:
        """What the remark beside a field's name, such as "in h", says about it."""
        wanted = MEASURES.get(self.fields[name].kind)
        if wanted is None or remark in _SYMBOLS or name in self._by_key.get(_key(remark), ()):
            found = [unit for unit in units.named(remark) if unit.measure in (wanted or ())]
            return Meaning(name, rank, next(iter(found), None))
        if name == "weight" and _says_one_is_top(remark):
            return Meaning(name, rank, units.RANK)
        if name == "k" and remark.lower() == "trains":  # A line's capacity, and not a train's.
            return Meaning(name, DOUBTFUL, None, remark)
        parts = [remark] if units.named(remark) else re.split(r"[\s,;]+", remark)
        found = [unit for part in parts for unit in units.named(part)]
        telling = [unit for unit in found if unit.measure in wanted] or [
            unit for unit in found if unit.measure in ("mass", "amount", "length", "speed")
        ]
        if telling and len(parts) == 1:
            return Meaning(name, rank, telling[0])
        rank = DOUBTFUL if remark and not telling else rank
        return Meaning(name, rank, next(iter(telling), None), remark)

    def fits(self, meaning: Meaning) -> bool:
        """False where the unit rules the field out: tonnes are no priority and no wagons."""
        wanted = MEASURES.get(self.fields[meaning.field].kind, ())
        return meaning.unit is None or meaning.unit.measure in wanted

    def score(self, row: Sequence[str], chosen: Mapping[str, str]) -> int:
        """How many fields the row would name as a header, the required ones counting double."""
        return sum(1 + (name in self.required) for name in self.named_in(row, chosen))

    def named_in(self, row: Sequence[str], chosen: Mapping[str, str]) -> set[str]:
        picked = {loose(header): name for name, header in chosen.items() if header}
        names = set()
        for cell in row:
            if picked and loose(cell) in picked:
                names.add(picked[loose(cell)])
            elif cell and not cell[0].isdigit():
                fresh = [meaning for meaning in self.meanings(cell) if meaning.field not in names]
                names.update(meaning.field for meaning in fresh[:1])
        return names


def _says_one_is_top(remark: str) -> bool:
    match = re.search(r"(?<![\d.,-])1 ?(?:[=:–-]|is|为) ?([^\d,;]+)", remark)
    return bool(match and words.hints_at("top", match[1]) and "least" not in match[1])


def _counts_of_wagons() -> Iterator[str]:
    nouns = [*words.by_language("wagons"), *words.by_language("wagon")]
    for concept in ("count", "number_of"):
        for language, word in words.by_language(concept):
            for noun in (noun for own, noun in nouns if own == language):
                yield f"{word} {noun}"
                if concept == "count":
                    yield f"{noun} {word}"


def _spellings(name: str, field: Field) -> Iterator[tuple[str, int]]:
    # A plain "Date" may be the day of the booking, so "Ready date" wins over it.
    yield name, LESS_SURE if name == "date" else OWN_NAME
    yield from ((more, USUAL) for more in field.more.split(",") if more)
    beside = {"place": "station", "moment": "time", "date": "date"}.get(field.kind)
    if name == "wagons":
        yield from ((spelling, LESS_SURE) for spelling in _counts_of_wagons())
    for concept in field.concepts.split():
        is_general = concept in ("station", "time", "date", "day")
        for language, word in words.by_language(concept):
            rank = (USUAL if language == "en" else LESS_SURE) + (is_general and name == "date")
            if field.kind != "date" or is_general:
                yield word, DOUBTFUL if concept == "quantity" else rank
            if field.kind == "moment" and not is_general and len(word) > 2:
                after = (w for tongue, w in words.by_language("preposition") if tongue == language)
                yield from ((f"{word} {preposition}", LESS_SURE) for preposition in after)
            for tongue, other in words.by_language(beside) if beside and not is_general else ():
                if (tongue == language or {tongue, language} == {"en", "also"}) and len(word) > 1:
                    own = OWN_NAME if (word, other) == (name, "station") else rank
                    forms = f"{word} {other}", f"{other} {word}", f"{word}s {other}"
                    yield from ((form, own if tongue == "en" else LESS_SURE) for form in forms)


def _key(text: str) -> str:
    parts = re.findall(
        r"[^\W_]+|[#°]", _LINKING.sub(lambda m: "° " if "°" in m[0] else " ", words.fold(text))
    )
    if parts != ["train", "name"]:  # The one header in which "name" makes a difference.
        parts = [part for part in parts if part not in _FILLERS] or parts
    if len(parts) > 1 and parts[-1] in _SYMBOLS and parts != ["p", "k"]:  # P.K. is a post.
        parts.pop()
    return "".join(parts)


@lru_cache(maxsize=4096)
def _readings(header: str) -> list[tuple[str, str]]:
    """Ways to split a header into a name's key and a remark, the likeliest first."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header))
    remark = " ".join(part.strip() for part in _BRACKETED.findall(text))
    name = _BRACKETED.sub(" ", text).strip()
    if remark == "d" and name.lower().startswith("due"):
        remark = ""  # The paper's symbol, not days.
    found = [(_key(name), remark or (name if units.named(name) and len(name) > 1 else ""))]
    for gap in re.finditer(r"[\s_,/:-]+", name):
        before, after = name[: gap.start()], name[gap.end() :]
        if units.named(after) or "," in gap[0] or after.startswith("in "):
            found.append((_key(before), f"{after} {remark}".strip()))
    others = [*name.split(" / "), re.sub(r"(?i)[ _]station$", "", name)]
    return found + [(_key(other), remark) for other in others]


def remark_in(header: str) -> str:
    """The unit or other remark in a header whose name is not known."""
    readings = _readings(header[:100])
    return next((remark for _, remark in readings if remark), "")


def distinct(header: Sequence[str]) -> list[str]:
    """Names to pick columns by: a repeated or empty one gets its column number."""
    return [
        name if name and header.index(name) == i else f"{name or 'column'} #{i + 1}"
        for i, name in enumerate(header)
    ]


_ENDS = {"from": Field("From", "place", "origin"), "to": Field("To", "place", "destination")}
_REPEATS = {
    "every": Field("Repeats every", "duration", "every"),
    "until": Field("Repeats until", "moment", "until", "until date"),
}
ORDERS = Schema(
    "orders",
    ("origin", "destination", "release"),
    {
        "id": Field("Order", "text", "id"),
        "origin": Field("Origin", "place", "origin"),
        "destination": Field("Destination", "place", "destination"),
        "release": Field(
            "Release", "moment", "release time", "release datetime,release date time", "date"
        ),
        "date": Field("Release date", "date", "release date day"),
        "weight": Field("Weight", "weight", "weight"),
        "wagons": Field("Wagons", "count", "wagons quantity"),
        "due": Field("Due", "moment", "due", "due datetime", "due_date"),
        "due_date": Field("Due date", "date", "due"),
    },
)
NETWORK = Schema(
    "network",
    ("from", "to"),
    {
        "from": Field("From", "place", "origin", "station a,station 1"),
        "to": Field("To", "place", "destination", "station b,station 2"),
        "p": Field("Running time p", "duration", "p"),
        "delta": Field("Allowed time δ", "duration", "delta"),
        "k": Field("Train size k", "count", "k"),
        "alpha": Field("Headway α", "duration", "alpha"),
        "spare": Field("Spare trains", "count", "spare"),
        "single": Field("Single track", "switch", "single"),
        "from_transfer": Field("Transfer at From", "duration", more="transfer at from"),
        "to_transfer": Field("Transfer at To", "duration", "transfer"),
        "distance": Field("Distance", "length", "distance"),
        "speed": Field("Speed", "speed", "speed"),
        "station": Field("Station (in a list)", "place", "station", "name"),
        "line": Field("Line (in a list)", "text", "line"),
    },
)
CLOSURES = Schema(
    "closures",
    ("from", "to", "start", "end"),
    {
        **_ENDS,
        "start": Field("Start", "moment", "start", date="date"),
        "date": Field("Start date", "date", "start date day"),
        "end": Field("End", "moment", "end", date="end_date"),
        "end_date": Field("End date", "date", "end"),
        **_REPEATS,
        "both": Field("Both directions", "switch", "both"),
    },
)
SLOTS = Schema(
    "slots",
    ("from", "to", "departure"),
    {
        **_ENDS,
        "departure": Field("Departure", "moment", "departure time", date="date"),
        "date": Field("Date", "date", "departure date day"),
        **_REPEATS,
    },
)
SCHEDULE = Schema(
    "schedule",
    ("order", "from", "to", "train", "departure"),
    {
        "order": Field("Order", "text", "id", "id"),
        **_ENDS,
        "train": Field("Train", "count", "train"),
        "departure": Field("Departure", "moment", "departure", date="date"),
        "date": Field("Departure date", "date", "departure date"),
        "arrival": Field("Arrival", "moment", "arrival", date="arrival_date"),
        "arrival_date": Field("Arrival date", "date", "arrival"),
        "wagons": Field("Wagons", "count", "wagons quantity"),
        "pinned": Field("Pinned", "switch", more="pin,fixed,locked"),
        "name": Field("Train name", "text", more="train name"),
    },
)
