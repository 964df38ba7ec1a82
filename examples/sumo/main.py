"""Learns a SUMO network's travel times on one simulated day, and on others
drives a fleet on a server's advice, on fixed routes and by SUMO's rerouting.
"""

import argparse
import subprocess
import sys
import tempfile
import uuid
from collections import defaultdict
from pathlib import Path

import grpc

import drivers
import report
from day import Day
from roads import Roads
from traffic import Driver, Outcome, simulate


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected 1 or more, found {text}")
    return int(text)


def parse_flags() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("net", type=Path, help="a .net.xml, plain or gzipped")
    parser.add_argument("--server", default="127.0.0.1:50051")
    for flag, default, meaning in [
            ("--learning-minutes", 240, "the length of the day to learn from"),
            ("--days", 10, "how many days to drive"),
            ("--minutes", 60, "the length of each"),
            ("--trips", 1500, "an hour, of which a tenth are the fleet's"),
            ("--incidents", 12, "an hour"),
            ("--seed", 1, "for all that is random")]:
        parser.add_argument(flag, type=positive, default=default, metavar="N",
                            help=f"{meaning} (default: {default})")
    return parser.parse_args()


def recourse(*arguments: str | Path) -> None:
    done = subprocess.run(["recourse", *arguments], capture_output=True)
    if done.returncode != 0:
        sys.exit(done.stderr.decode().strip())


def run(flags: argparse.Namespace, folder: Path, channel: grpc.Channel) -> str:
    plain, log, learned = (
        folder / name for name in ("plain.json", "log.csv", "learned.json"))
    recourse("import", flags.net, "-o", plain)
    roads = Roads(plain)

    def day(number: int, minutes: int) -> Day:
        return Day(roads, 1000 * flags.seed + number, minutes, flags.trips,
                   flags.incidents)

    print("learning", file=sys.stderr)
    with log.open("w", newline="") as file:
        simulate(flags.net, roads, day(0, flags.learning_minutes),
                 drivers.Recorder(roads, file), folder)
    recourse("fit", plain, log, "-o", learned)

    outcomes: dict[str, list[Outcome]] = defaultdict(list)
    for number in range(1, flags.days + 1):
        print(f"day {number} of {flags.days}", file=sys.stderr)
        # A new name, so that no reading is left from the day before.
        name = f"sumo-{uuid.uuid4()}"
        entrants: dict[str, Driver] = {
            "fixed route": drivers.FixedRoute(roads, channel, name),
            "Recourse": drivers.Advised(roads, channel, name),
            "Recourse, live": drivers.AdvisedLive(roads, channel, name),
            "SUMO at departure": Driver(),
            "SUMO rerouting": drivers.SumoRerouting()}
        recourse("upload", name, learned, "--server", flags.server)
        try:
            for label, driver in entrants.items():
                outcomes[label].append(simulate(
                    flags.net, roads, day(number, flags.minutes), driver,
                    folder))
        finally:
            recourse("delete", name, "--server", flags.server)
    return report.table(outcomes)


def main() -> None:
    flags = parse_flags()
    try:
        with (tempfile.TemporaryDirectory() as folder,
              grpc.insecure_channel(flags.server) as channel):
            print(run(flags, Path(folder), channel))
    except grpc.RpcError as error:
        sys.exit(f"error: {error.code().name}: {error.details()}")
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
