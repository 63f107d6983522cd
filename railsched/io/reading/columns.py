"""Which column holds which field, from the headers, the first cells and the user's choices."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import islice

from railsched.io.reading import dates, digits, headers, quantities, units, words
from railsched.io.reading.headers import Meaning, Schema
from railsched.io.reading.table import Doubt, Offer, Table
from railsched.model.errors import InputError, quote
from railsched.model.names import loose

_MEASURES_ANYTHING = {"v", "length", "position", "lange", "longueur", "longitud", "lunghezza"}
_ROLES = {"weight": "a priority", "count": "a number of wagons", "moment": "a time"}


class Columns:
    """`found` has the columns that could hold each field; `ruled_out` says why one cannot.

    `doubts` are about columns that were taken, or passed over, on little evidence.
    """

    def __init__(self, schema: Schema, table: Table, chosen: Mapping[str, str]) -> None:
        self.schema, self.table, self.names = schema, table, headers.distinct(table.header)
        self.ruled_out: dict[int, str] = {}
        self.doubts: list[Doubt] = []
        picked = {name: self._picked(name, header) for name, header in chosen.items()}
        ranks: dict[str, dict[int, int]] = {name: {} for name in schema.fields}
        taken = {column for columns in picked.values() for column in columns}
        for column in range(len(table.header)):
            for meaning in () if column in taken else self._meanings(column):
                if meaning.field not in chosen:
                    ranks[meaning.field][column] = meaning.rank
        for name, field in schema.fields.items():
            if field.date and not {name, field.date} & chosen.keys():
                self._claim_time_beside(name, ranks)
        for name, field in schema.fields.items():
            if field.date and not {name, field.date} & chosen.keys():
                self._part_date_from_time(ranks[name], ranks[field.date])
        if schema is headers.ORDERS:
            self._prefer_priority(ranks["weight"])
        self.found = {name: _best(own) for name, own in ranks.items()} | picked
        for name, field in schema.fields.items():
            if field.date and not self.found[name] and not {name, field.date} & chosen.keys():
                self.found[name], self.found[field.date] = self.found[field.date], []
        if schema is headers.CLOSURES and not (self.found["end"] or self.found["every"]):
            self.found["end"], self.found["until"] = self.found["until"], []
        if schema is headers.NETWORK:
            self._settle_network(chosen)
        self._find_dates(chosen)

    @property
    def lists_stations(self) -> bool:
        return bool(self.found.get("station"))

    def settled(self) -> dict[str, int]:
        """Each field's one column. Raises if a field has two, or a needed one has none."""
        for name, columns in self.found.items():
            if len(columns) > 1:
                rivals = " and ".join(quote(self.names[column]) for column in columns)
                raise InputError(
                    f"the columns {rivals} could each be {name}; "
                    f"choose one (--column {name}=HEADER)"
                )
        needed = () if self.lists_stations else self.schema.required
        if missing := [name for name in needed if not self.found[name]]:
            raise self.lacking(*missing)
        return {name: columns[0] for name, columns in self.found.items() if columns}

    def lacking(self, *missing: str, what: str = "") -> InputError:
        return InputError(
            f"no column was found for {what or ', '.join(missing)}. The headers are "
            f"{', '.join(map(quote, self.names[:30]))}. "
            + "".join(f"{reason} " for reason in self.ruled_out.values())
            + f"Rename them, or say which is which (--column {missing[0]}=HEADER)"
        )

    def _picked(self, name: str, header: str) -> list[int]:
        if name not in self.schema.fields:
            raise InputError(
                f"there is no field {quote(name)}; use {', '.join(self.schema.fields)}"
            )
        known = [loose(own) for own in self.names]
        if header and loose(header) not in known:
            raise InputError(f"there is no column {quote(header)} to use as {name}")
        return [known.index(loose(header))] if header else []

    def sample(self, column: int) -> list[str]:
        top = islice(self.table.columns[column], 500)
        filled = (cell for cell in top if cell.strip() and cell not in words.NOTHING)
        return [quantities.normal(cell)[:80] for cell in islice(filled, 9)]

    def _meanings(self, column: int) -> list[Meaning]:
        kept = []
        meanings = self.schema.meanings(self.table.header[column])
        for meaning in meanings:
            field = self.schema.fields[meaning.field]
            if field.kind in ("count", "weight") and meaning.unit is None:
                meaning = meaning._replace(unit=self._unit_in_cells(column))
            if meaning.unit and not self.schema.fits(meaning):
                measure = meaning.unit.measure
                what = f"a {measure}" if measure in ("length", "speed") else meaning.unit.name
                role = _ROLES.get(field.kind, f"a {field.kind}")
                self.ruled_out[column] = f"{self.names[column]} is {what}, so it is not {role}."
            elif self._suits_cells(meaning, column, len(meanings) > 1):
                kept.append(meaning)
        return sorted(kept, key=lambda meaning: meaning.rank)[:1]

    def _suits_cells(self, meaning: Meaning, column: int, has_rival: bool) -> bool:
        """Only its cells tell whether "Departure" is a station or a time, or "Urgency" a number."""
        kind, sample = self.schema.fields[meaning.field].kind, self.sample(column)
        is_sure = meaning.rank <= (headers.OWN_NAME if has_rival else headers.USUAL)
        if is_sure or not sample or kind in ("text", "switch"):
            return True
        if kind not in ("place", "moment", "date"):
            return meaning.field == "every" or any(map(str.isdigit, "".join(sample)))
        times = sum(
            dates.is_time(cell) or (quantities.is_number(cell) and (has_rival or kind != "place"))
            for cell in sample
        )
        if kind == "place":
            return 2 * times <= len(sample)
        return 2 * times > len(sample) or (
            not has_rival and kind != "date" and meaning.field != "due"
        )

    def _unit_in_cells(self, column: int) -> units.Unit | None:
        """A mass or the like, written in the cells ("18 t") or in a Unit column."""
        written = [cell.lstrip("0123456789., '") for cell in self.sample(column)]
        names = [words.fold(header).replace(".", "") for header in self.table.header]
        is_vague = names[column] in {"weight", *words.all_for("quantity")}
        for own in (own for own, name in enumerate(names) if name in words.all_for("unit")):
            # A Unit column is about the numbers before it, if there are any.
            if own == column + 1 or (is_vague and not (own and self.holds_numbers(own - 1))):
                written += dict.fromkeys(self.table.columns[own])
        found = (unit for text in written for unit in units.named(text[:40]))
        return next((unit for unit in found if unit.measure in ("mass", "amount", "length")), None)

    def _claim_time_beside(self, name: str, ranks: dict[str, dict[int, int]]) -> None:
        """A bare "Time" belongs to the days in the column before it, be they due dates."""
        for column in (*ranks[name], *ranks[self.schema.fields[name].date]):
            beside = "".join(self.table.header[column + 1 : column + 2])
            owners = [own for own in ranks.values() if column + 1 in own]
            is_bare = words.fold(beside).removesuffix(".1") in words.all_for("time")
            if owners and is_bare and self._holds_days(column):
                ranks[name][column + 1] = owners[0].pop(column + 1)

    def _part_date_from_time(self, times: dict[int, int], days: dict[int, int]) -> None:
        """Of "Due" and "Due time", the one that holds days is the date."""
        if len(times) == 2 and not days:
            dated = [column for column in times if self._holds_days(column)]
            if len(dated) == 1:
                days[dated[0]] = times.pop(dated[0])

    def _holds_days(self, column: int) -> bool:
        sample = self.sample(column)
        if units.DAYS in units.named(headers.remark_in(self.table.header[column])):
            return True
        return bool(sample) and all(
            dates.is_day(digits.day_text(cell, short=False)) for cell in sample
        )

    def holds_numbers(self, column: int) -> bool:
        sample = self.sample(column)
        return bool(sample) and all(map(quantities.is_number, sample))

    def holds_clock_times(self, column: int) -> bool:
        sample = self.sample(column)
        if self.holds_numbers(column):
            is_time = any(w in words.fold(self.names[column]) for w in words.all_for("time"))
            return is_time and digits.resemble_clock_times(sample)
        return bool(sample) and all(map(dates.clock_time, sample))

    def unused(self) -> list[int]:
        used = {column for columns in self.found.values() for column in columns}
        used |= self.ruled_out.keys()
        return [i for i, header in enumerate(self.table.header) if header and i not in used]

    def _find_dates(self, chosen: Mapping[str, str]) -> None:
        """Bare clock times take a column of dates, whatever it is called, rather than lose them."""
        lacking = {
            name: self.found[name][0]
            for name, field in self.schema.fields.items()
            if field.date in self.found.keys() - chosen.keys()
            and (len(self.found[name]), len(self.found[field.date])) == (1, 0)
            and self.holds_clock_times(self.found[name][0])
        }
        days = [c for c in self.unused() if self.holds_dates(c)] if lacking else []
        for name, column in lacking.items():
            date = self.schema.fields[name].date
            if name == "due" and "release" in lacking and not self.found["date"]:
                break  # Beside releases with no date, a due date would be of no use.
            own = [c for c in days if c == column - 1] or [
                c for c in days if name in self.schema.required and c + 1 not in lacking.values()
            ]
            if name == "release":
                own = [c for c in own if not words.hints_at("due", self.names[c])]
            likely = [c for c in own if not words.hints_at("paperwork", self.names[c])]
            if len(likely) == 1:
                self.found[date] = likely
                days.remove(likely[0])
                taken = f"{self.names[likely[0]]} was taken for the date of {self.names[column]}."
                advice = f"If it is not, choose no column for {date} (--column {date}=)."
                self.doubts.append(Doubt(f"{taken} {advice}"))
            elif own:
                self.doubts.append(self.offer(date, own[0], f"the date of {self.names[column]}"))

    def holds_dates(self, column: int) -> bool:
        texts = [digits.date_text(cell) or cell for cell in self.sample(column)]
        return self._holds_days(column) and bool(texts) and all(map(dates.stamp, texts))

    def _prefer_priority(self, ranks: dict[int, int]) -> None:
        """Beside a priority, "Weight" is a mass. Exports write "weight", and mean it."""
        masses = [column for column in ranks if self.names[column] in ("Weight", "WEIGHT")]
        others = [c for c in ranks if c not in masses and self.holds_numbers(c)]
        for column in masses if others else ():
            del ranks[column]
            self.ruled_out[column] = (
                f"Beside {self.names[others[0]]}, {self.names[column]} was taken for a mass."
            )

    def offer(self, name: str, column: int, role: str) -> Offer:
        header = self.names[column]
        offer = Offer(
            f"{header} was not used. If it is {role}, choose it (--column {name}={quote(header)})."
        )
        offer.field, offer.header = name, header
        return offer

    def _measuring(self, name: str) -> list[int]:
        """The unused columns with a word for this measure in their header, as in "Total km"."""
        known = {name, *words.all_for(name)} - _MEASURES_ANYTHING
        return [
            column
            for column in self.unused()
            if known & set(re.findall(r"[^\W_]+(?:/h)?", words.fold(self.names[column])))
            and any(map(str.isdigit, "".join(self.sample(column))))
        ]

    def _settle_network(self, chosen: Mapping[str, str]) -> None:
        """Columns that only matter without better ones must not get in the way."""
        found, unneeded = self.found, []
        if found["from"] or found["to"]:
            unneeded += ["station", "line"]
        if len(found["p"]) == 1 and all(map(str.strip, self.table.columns[found["p"][0]])):
            unneeded += ["distance", "speed"]
        found.update({name: [] for name in unneeded if not chosen.get(name)})
        for name in () if found["p"] else ("speed", "distance"):
            if not found[name] and name not in chosen and len(own := self._measuring(name)) == 1:
                found[name] = own
                self.doubts.append(Doubt(f"{self.names[own[0]]} was taken for the {name}."))


def _best(ranks: Mapping[int, int]) -> list[int]:
    return [column for column, rank in ranks.items() if rank == min(ranks.values())]
