"""What a chart says about a train, on its bar and when it is pointed at. All is plain text."""

from __future__ import annotations

from functools import cache

from railsched.analysis.trains import Trains
from railsched.charts.style import shortened
from railsched.model.numbers import count_of, ratio


class TrainText:
    def __init__(self, trains: Trains) -> None:
        schedule = trains.schedule
        self.trains, self.problem = trains, schedule.problem
        # Writing a date is slow, and one train's arrival is often another's departure.
        self.time = cache(lambda tick: self.problem.time_form.show(ratio(tick, schedule.scale)))
        self._order = cache(self._about_order)

    def labels(self, train: int, sign: str) -> list[list[str]]:
        """The lines for a bar, in versions from the longest to the shortest."""
        trains = self.trains
        wagons, name = int(trains.load[train]), shortened(trains.names[train], 16)
        load = f"{sign}{wagons}/{trains.places[train]}"
        noun = "orders" if len(trains.rows_of(train)) > 1 else "order"
        orders = f"{noun} {trains.manifest(train, 4)}"
        named = f"{name} · {load}"
        # Once a plan is in use, trains are spoken of by name, and a bare load would pass for one.
        short = [[sign + name], [name]] if self.problem.plan else [[load], [str(wagons)]]
        return [[named, orders], [load, orders], [name, load], [named], *short]

    def hover(self, first: int, last: int, most_orders: int | None = 8) -> list[str]:
        """About one train, or about a run of trains that share a bar."""
        trains = self.trains
        track = self.problem.tracks[trains.track[first]]
        times = (
            f"{self.time(int(trains.departure[first]))} to {self.time(int(trains.arrival[last]))}"
        )
        if first != last:
            wagons = count_of(int(trains.load[first : last + 1].sum()), "wagon")
            return [f"{last - first + 1} trains, {track.name}", times, wagons]
        schedule, rows = trains.schedule, trains.rows_of(first)
        listed = rows[:most_orders]
        orders = map(self._order, schedule.order[listed].tolist(), schedule.wagons[listed].tolist())
        return [
            f"Train {trains.names[first]}, {track.name}",
            times,
            f"{trains.load[first]} of {trains.places[first]} wagons",
            *orders,
            *(
                [f"and {count_of(len(rows) - len(listed), 'more order')}"]
                * (len(rows) > len(listed))
            ),
        ]

    def _about_order(self, index: int, wagons: int) -> str:
        schedule, order = self.trains.schedule, self.problem.orders[index]
        facts = []
        if wagons < order.wagons:
            facts.append(f"split, {wagons} of its {order.wagons} wagons")
        elif wagons > 1:
            facts.append(f"{wagons} wagons")
        if (late := int(schedule.lateness[index])) > 0:
            facts.append(f"{self.problem.time_form.span(ratio(late, schedule.scale))} late")
        if not schedule.counted[index]:
            facts.append("finished")
        details = [f"{header}: {text}" for header, text in order.details if text]
        opening = f"Order {order.id}" + (f" ({', '.join(facts)})" if facts else "")
        return shortened(" · ".join([opening, *details]), 160)
