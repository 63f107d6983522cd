"""Tables as tracks, orders, closures, slots, schedules and plans."""

from railsched.io.reading.readers.network import NetworkReading, read_network
from railsched.io.reading.readers.orders import read_orders
from railsched.io.reading.readers.schedule import read_plan, read_schedule, room_for_schedule
from railsched.io.reading.readers.timetable import read_closures, read_moment, read_slots

__all__ = [
    "NetworkReading",
    "read_closures",
    "read_moment",
    "read_network",
    "read_orders",
    "read_plan",
    "read_schedule",
    "read_slots",
    "room_for_schedule",
]
