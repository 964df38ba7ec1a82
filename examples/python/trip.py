"""Uploads a small network, and drives one trip on the server's advice."""

import argparse
import sys

import grpc
from recourse.v1 import common_pb2 as common
from recourse.v1 import network_service_pb2 as networks
from recourse.v1 import routing_service_pb2 as routing
from recourse.v1.network_pb2 import Arc, NetworkPart
from recourse.v1.network_service_pb2_grpc import NetworkServiceStub
from recourse.v1.routing_service_pb2_grpc import RoutingServiceStub

NAME = "networks/commute"
ARCS = [
    Arc(id="drive", from_node="home", to_node="fork", costs=[10]),
    Arc(id="bridge", from_node="fork", to_node="work",
        costs=[40, 120], probabilities=[0.75, 0.25]),
    Arc(id="lane", from_node="fork", to_node="mill", costs=[34]),
    Arc(id="track", from_node="mill", to_node="work", costs=[40]),
]


def upload(channel: grpc.Channel) -> None:
    part = NetworkPart(cost_unit="s", arcs=ARCS)
    NetworkServiceStub(channel).UploadNetwork(iter([
        networks.UploadNetworkRequest(header=networks.UploadHeader(name=NAME)),
        networks.UploadNetworkRequest(part=part, last=True),
    ]))


def drive(channel: grpc.Channel, today: dict[str, float]) -> None:
    router = RoutingServiceStub(channel)
    at, token, spent = "home", b"", 0.0
    while True:
        seen = {arc.id: today[arc.id] for arc in ARCS if arc.from_node == at}
        answer = router.NextHop(routing.NextHopRequest(
            network=NAME, spec=common.PolicySpec(destination="work"),
            at=at, costs=seen, token=token), timeout=60)
        if answer.action != common.ACTION_GO:
            break
        print(f"at {at}: take {answer.step.arc}, "
              f"with {answer.expected_cost:g} s to go")
        spent += today[answer.step.arc]
        # The token holds all that the trip has learned.
        at, token = answer.step.to, answer.token
    print(f"at {at}: {common.Action.Name(answer.action)} after {spent:g} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--server", default="127.0.0.1:50051")
    parser.add_argument("--bridge", type=float, default=120,
                        help="what the bridge costs today; inf closes it")
    flags = parser.parse_args()
    today = {arc.id: arc.costs[0] for arc in ARCS} | {"bridge": flags.bridge}
    try:
        with grpc.insecure_channel(flags.server) as channel:
            upload(channel)
            drive(channel, today)
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")


if __name__ == "__main__":
    main()
