"""The ways to steer the fleet."""

import csv
import time
from datetime import datetime, timedelta, timezone
from typing import TextIO

import grpc
import libsumo
from google.protobuf.timestamp_pb2 import Timestamp
from recourse.v1 import common_pb2 as common
from recourse.v1.network_service_pb2_grpc import NetworkServiceStub
from recourse.v1.routing_service_pb2 import NextHopRequest
from recourse.v1.routing_service_pb2_grpc import RoutingServiceStub
from recourse.v1.update_pb2 import ArcUpdate, UpdateArcsRequest

from day import Trip
from roads import Roads
from traffic import Driver, Meter

DAWN = datetime(2024, 1, 1, 6, tzinfo=timezone.utc)
# A vehicle settles its turn this far before a junction, to get in lane.
NOTICE_METRES = 50


class Recorder(Driver):
    """Writes the log that `recourse fit` learns from."""

    def __init__(self, roads: Roads, log: TextIO) -> None:
        self._roads = roads
        self._log = csv.writer(log)
        self._log.writerow(["arc", "time", "cost"])

    def each_minute(self, now: int, meter: Meter) -> None:
        clock = (DAWN + timedelta(seconds=now)).isoformat()
        self._log.writerows([road, clock, f"{meter.seconds(road):.4g}"]
                            for road in self._roads.by_id)


class SumoRerouting(Driver):
    reroute_every = 30


class Advised(Driver):
    """Asks before each junction, and reports the roads out of it."""

    method = common.METHOD_FORWARD

    def __init__(self, roads: Roads, channel: grpc.Channel, name: str) -> None:
        self._roads = roads
        self._network = f"networks/{name}"
        self._router = RoutingServiceStub(channel)
        self._networks = NetworkServiceStub(channel)
        self._tokens: dict[str, bytes] = {}
        # For each vehicle, the last road of its route at whose end it asked.
        self._settled: dict[str, int] = {}

    def steer(self, trip: Trip, meter: Meter) -> None:
        vehicle = trip.name
        road = libsumo.vehicle.getRoadID(vehicle)
        if road not in self._roads.by_id:  # It is within a junction.
            return
        here = libsumo.vehicle.getRouteIndex(vehicle)
        route = libsumo.vehicle.getRoute(vehicle)
        asked = max(here, self._settled.get(vehicle, -1) + 1)
        while asked < len(route):
            metres = sum(self._roads.by_id[name].metres
                         for name in route[here:asked + 1])
            if (vehicle in self._settled and NOTICE_METRES
                    < metres - libsumo.vehicle.getLanePosition(vehicle)):
                return
            ahead = self._ask(trip, route[asked], meter)
            # SUMO keeps the roads already driven, and so the indices.
            libsumo.vehicle.setRoute(vehicle, [*route[here:asked + 1], *ahead])
            route = libsumo.vehicle.getRoute(vehicle)
            self._settled[vehicle] = asked
            asked += 1

    def _ask(self, trip: Trip, came_by: str, meter: Meter) -> list[str]:
        """Gives the likely route from the end of `came_by`."""
        at = self._roads.by_id[came_by].end
        request = NextHopRequest(
            network=self._network, at=at, came_by=came_by,
            spec=common.PolicySpec(
                destination=trip.destination, method=self.method),
            costs={out: meter.seconds(out) for out in self._roads.out_of[at]},
            token=self._tokens.get(trip.name, b""), route_ahead=10_000)
        # Simulated time can wait for a repair, which makes runs repeatable.
        while (answer := self._router.NextHop(request, timeout=60)).stale:
            time.sleep(0.002)
        if answer.action not in (common.ACTION_GO, common.ACTION_ARRIVED):
            raise ValueError(f"no route from {at} to {trip.destination}")
        self._tokens[trip.name] = answer.token
        return [step.arc for step in answer.route_ahead]


class FixedRoute(Advised):
    """Keeps to the shortest route on the learned means."""

    method = common.METHOD_FIXED_ROUTE

    def steer(self, trip: Trip, meter: Meter) -> None:
        if trip.name not in self._settled:
            super().steer(trip, meter)


class AdvisedLive(Advised):
    """Also feeds every road's reading to the server, as SUMO's router has."""

    def each_minute(self, now: int, meter: Meter) -> None:
        self._networks.UpdateArcs(UpdateArcsRequest(
            name=self._network,
            clock_time=Timestamp(seconds=int(DAWN.timestamp()) + now),
            updates=[ArcUpdate(arc=road, reading=meter.seconds(road))
                     for road in self._roads.by_id]), timeout=60)
