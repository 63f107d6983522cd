"""Units, and forms of writing such as mm:ss, as headers and cells name them."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from railsched.io.reading.words import fold
from railsched.model.numbers import Number

Measure: TypeAlias = Literal["time", "length", "speed", "mass", "amount", "count", "form", "rank"]


class Unit(NamedTuple):
    """`size` is in minutes, km or km/h. An amount is any measure of goods other than their mass."""

    measure: Measure
    name: str
    size: Number = 1


MINUTES, KM, KMH = Unit("time", "minutes"), Unit("length", "km"), Unit("speed", "km/h")
HOURS, DAYS = Unit("time", "hours", 60), Unit("time", "days", 1440)
MILES = Unit("length", "miles", Fraction("1.609344"))
MPH = Unit("speed", "mph", MILES.size)
MINUTES_AND_SECONDS, HOURS_AND_MINUTES = Unit("form", "mm:ss"), Unit("form", "hh:mm")
UNIX, RANK = Unit("form", "unix"), Unit("rank", "rank")
WAGONS = Unit("count", "wagons")
# By kind of field: what numbers are taken as, and the units that a user is offered instead.
USUAL = {"duration": "minutes", "length": "km", "speed": "km/h", "weight": "priorities"}
TO_CHOOSE = {
    "duration": ("min", "h", "s", "days", "hh:mm", "mm:ss"),
    "moment": ("min", "h", "s", "days"),
    "length": ("km", "m", "miles"),
    "speed": ("km/h", "mph", "m/s"),
    "weight": ("rank",),
}

_SPELLINGS = {
    MINUTES: "min mins minute minutes m mn minuten minuto minutos minuti minuta minuty minut "
    "minuter мин минут минуты минутах 分 分钟",
    HOURS: "h hr hrs hour hours std stunde stunden heure heures hora horas ora ore godz godzina "
    "godziny godzin godzinach tim timme timmar ч час часа часы часов часах 小时 时",
    Unit("time", "seconds", Fraction(1, 60)): "s sec secs second seconds sek sekunde sekunden "
    "seconde secondes seg segundos secondi sekundy sekund sekunder с сек секунд секунды 秒",
    Unit("time", "milliseconds", Fraction(1, 60_000)): "ms",
    DAYS: "d day days tag tage tagen jour jours día días giorno giorni gg dzień dni doby dag dagar "
    "dygn сут сутки суток дн дни дней 天",
    Unit("time", "weeks", 10080): "wk week weeks woche wochen semaine semaines semana semanas "
    "settimana settimane tydzień tygodnie vecka veckor нед недели 周",
    KM: "km kilometre kilometres kilometer kilometers kilometern kilómetros chilometri kilometry "
    "км 公里 千米",
    Unit("length", "metres", Fraction(1, 1000)): "m metre metres meter meters metern metros metri "
    "metry м метры 米",
    MILES: "mi mile miles milepost meilen",
    Unit("length", "feet", Fraction("0.0003048")): "ft feet",
    KMH: "km/h kmh kph kmph km/hr km/t km/tim km/godz km/std км/ч 公里/小时 千米/小时 公里/时",
    MPH: "mph mi/h",
    Unit("speed", "m/s", Fraction(18, 5)): "m/s м/с",
    Unit("mass", "a mass"): "t to kg kgs kt mt g lb lbs cwt ton tons tonne tonnes tonnen tonnage "
    "kilo kilos kilogram kilograms kilogramm kilogramme kilogrammes kilogramos kilogramy gram "
    "grams chilogrammi tonelada toneladas tn tonnellata tonnellate tona tony pound pounds gross "
    "net oz mg tonn tonner quintal quintals quintali dt "
    "brutto netto brut mass т тн кг тонн тонны тоннах брутто нетто 吨 公斤 千克",
    Unit("amount", "an amount of goods"): "teu feu m3 cbm l litres liters hl bbl pallets paletten "
    "bushels barrels gallons containers axles achsen м3 立方米 eur usd € $",
    WAGONS: "wagon wagons waggons cars railcars wagen vagones carri vagoni wagony "
    "vagnar ваг вагонов вагоны 辆 车 trains pcs pc pieces ea no count stk st stück szt шт",
    MINUTES_AND_SECONDS: "mm:ss m:ss mmss m:s min:s min:ss min:sec min:sek мм:сс 分:秒",
    HOURS_AND_MINUTES: "hh:mm h:mm hhmm h:m h:min hh:mm:ss h:mm:ss hhmmss std:min ss:mm tt:mm "
    "gg:mm чч:мм чч:мм:сс 时:分 uhr",
    UNIX: "unix epoch unixtime",
    RANK: "rank rang",
}
_DAY, _MONTH, _YEAR = "(dd?|tt|jj|gg|дд)", "(mm?|мм)", "(yy|jj|aa|rr|гг){1,2}"
_DATE_FORMS = {
    "day-first": (_DAY, _MONTH, _YEAR),
    "month-first": (_MONTH, _DAY, _YEAR),
    "year-first": (_YEAR, _MONTH, _DAY),
}
_BY_SPELLING: dict[str, tuple[Unit, ...]] = {}
for _unit, _listed in _SPELLINGS.items():
    for _spelling in fold(_listed).split():
        _BY_SPELLING[_spelling] = (*_BY_SPELLING.get(_spelling, ()), _unit)


@lru_cache(maxsize=4096)
def named(text: str) -> tuple[Unit, ...]:
    """The units that a text can stand for. There may be two: "m" is minutes or metres."""
    text = re.sub(r"^(in|en|w|i|в) ", "", fold(text).strip("()[] "))
    text = re.sub(r"(?<=\w)\.(?=mm|ss)", ":", text) if text[:1] in "hm" else text
    bare = re.sub(r"[\s._]", "", text)
    for order, parts in _DATE_FORMS.items():
        if re.fullmatch("[-/]?".join(parts) + "[-thmsчмс:]*", bare):
            return (Unit("form", order),)
    return _BY_SPELLING.get(bare, ())


def minutes_in(word: str) -> Number | None:
    return next((unit.size for unit in named(word) if unit.measure == "time"), None)
