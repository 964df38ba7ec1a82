"""The trips and the incidents of one day, drawn from a seed."""

import random
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from roads import Roads

FLEET_SHARE = 0.1
INCIDENT_SPEED = 1.0  # In metres a second.


@dataclass(frozen=True)
class Trip:
    name: str
    departure: int
    first_road: str
    destination: str  # A junction.
    in_fleet: bool


@dataclass(frozen=True)
class Incident:
    start: int
    end: int
    # It is at this share of the way between two roads, and so most likely
    # where the traffic is.
    between: list[str]
    share: float


class Day:
    def __init__(self, roads: Roads, seed: int, minutes: int,
                 trips_an_hour: int, incidents_an_hour: int) -> None:
        draw = random.Random(seed)
        self.seed = seed
        self.seconds = 60 * minutes
        # A vehicle needs room to start, and to choose its first turn.
        long = [name for name in roads.connected
                if roads.by_id[name].metres >= 50]
        if len({roads.by_id[name].end for name in long}) < 2:
            raise ValueError("the net has too few connected roads of 50 m")
        self.trips: list[Trip] = []
        count = trips_an_hour * minutes // 60
        while len(self.trips) < count:
            first, last = draw.sample(long, 2)
            if roads.by_id[first].end != roads.by_id[last].end:
                number = len(self.trips)
                self.trips.append(Trip(
                    str(number), number * self.seconds // count, first,
                    roads.by_id[last].end, draw.random() < FLEET_SHARE))
        self.fleet = {trip.name: trip for trip in self.trips if trip.in_fleet}
        self.incidents = []
        for _ in range(incidents_an_hour * minutes // 60):
            start = draw.randrange(self.seconds)
            self.incidents.append(Incident(
                start, start + draw.randrange(300, 1200),
                draw.sample(long, 2), draw.random()))

    def write_trips(self, path: Path, reroute_every: int) -> None:
        """SUMO routes each as it leaves, and may reroute the fleet's."""
        routes = ElementTree.Element("routes")
        for trip in self.trips:
            element = ElementTree.SubElement(routes, "trip", {
                "id": trip.name, "depart": str(trip.departure),
                "from": trip.first_road, "toJunction": trip.destination,
                "departLane": "best"})
            if trip.in_fleet and reroute_every:
                ElementTree.SubElement(element, "param", {
                    "key": "device.rerouting.period",
                    "value": str(reroute_every)})
        ElementTree.ElementTree(routes).write(path)
