"""Runs a day in SUMO, inside this process."""

from collections import deque
from dataclasses import dataclass, field
from pathlib import Path

import libsumo

from day import INCIDENT_SPEED, Day, Trip
from roads import Roads


class Meter:
    """Each road's travel time, from its mean speed in the last two minutes."""

    PERIOD = 5
    SAMPLES = 24

    def __init__(self, roads: Roads) -> None:
        self._roads = roads
        self._speeds: dict[str, deque[float]] = {
            name: deque(maxlen=self.SAMPLES) for name in roads.by_id}

    def sample(self) -> None:
        for name, speeds in self._speeds.items():
            speeds.append(libsumo.edge.getLastStepMeanSpeed(name))

    def seconds(self, road: str) -> float:
        speeds = self._speeds[road]
        speed = max(0.3, sum(speeds) / len(speeds))
        return self._roads.by_id[road].metres / speed


class Driver:
    """Steers the fleet. This one leaves it the routes that SUMO gives."""

    reroute_every = 0

    def each_minute(self, now: int, meter: Meter) -> None:
        pass

    def steer(self, trip: Trip, meter: Meter) -> None:
        """Is called each second, for each of the fleet that is on a road."""


@dataclass
class Outcome:
    seconds: dict[str, int] = field(default_factory=dict)  # Of arrivals.
    rerouted: set[str] = field(default_factory=set)  # After setting out.
    # SUMO lifts out a vehicle that has stood for five minutes.
    teleported: set[str] = field(default_factory=set)


class Incidents:
    def __init__(self, day: Day) -> None:
        self._on = []
        for incident in day.incidents:
            route = libsumo.simulation.findRoute(*incident.between).edges
            self._on.append((incident, route[int(incident.share * len(route))]))
        self._limits = {
            road: {lane: libsumo.lane.getMaxSpeed(lane) for lane in (
                f"{road}_{i}" for i in range(libsumo.edge.getLaneNumber(road)))}
            for _, road in self._on}

    def apply(self, now: int) -> None:
        slow = {road for one, road in self._on if one.start <= now < one.end}
        for road, lanes in self._limits.items():
            for lane, limit in lanes.items():
                libsumo.lane.setMaxSpeed(
                    lane, INCIDENT_SPEED if road in slow else limit)


def drive(roads: Roads, day: Day, driver: Driver) -> Outcome:
    meter, incidents, outcome = Meter(roads), Incidents(day), Outcome()
    first_routes: dict[str, list[str]] = {}
    for now in range(day.seconds + 3600):
        if now >= day.seconds and len(outcome.seconds) == len(day.fleet):
            break
        if now % Meter.PERIOD == 0:
            incidents.apply(now)
            meter.sample()
        if now % 60 == 0:
            driver.each_minute(now, meter)
        libsumo.simulationStep()
        for name in libsumo.simulation.getArrivedIDList():
            if name in day.fleet:
                outcome.seconds[name] = now - day.fleet[name].departure
        outcome.teleported.update(
            day.fleet.keys() & libsumo.simulation.getStartingTeleportIDList())
        for name in libsumo.vehicle.getIDList():
            if name not in day.fleet:
                continue
            driver.steer(day.fleet[name], meter)
            route = libsumo.vehicle.getRoute(name)
            if first_routes.setdefault(name, route) != route:
                outcome.rerouted.add(name)
    return outcome


def simulate(net: Path, roads: Roads, day: Day, driver: Driver,
             folder: Path) -> Outcome:
    day.write_trips(folder / "trips.xml", driver.reroute_every)
    libsumo.start([
        "sumo", "--net-file", str(net), "--seed", str(day.seed),
        "--route-files", str(folder / "trips.xml"), "--junction-taz",
        # SUMO's router averages the same speeds as the meter.
        "--device.rerouting.adaptation-interval", str(Meter.PERIOD),
        "--device.rerouting.adaptation-steps", str(Meter.SAMPLES),
        "--device.rerouting.with-taz", "--xml-validation", "never",
        "--xml-validation.net", "never", "--xml-validation.routes", "never",
        "--no-step-log", "--no-warnings"])
    try:
        return drive(roads, day, driver)
    finally:
        libsumo.close()
