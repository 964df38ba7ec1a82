"""The roads of a network file that `recourse import` wrote."""

import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping


@dataclass(frozen=True)
class Road:
    start: str
    end: str
    metres: float


def reached(first: str, neighbours: Mapping[str, list[str]]) -> set[str]:
    found, queue = {first}, [first]
    for road in queue:
        fresh = [other for other in neighbours[road] if other not in found]
        found.update(fresh)
        queue += fresh
    return found


class Roads:
    """Those that are open to cars. SUMO's edges keep their ids as arcs."""

    def __init__(self, path: Path) -> None:
        network = json.loads(path.read_text())
        self.by_id = {
            arc["id"]: Road(arc["from"], arc["to"], arc["length"])
            for arc in network["arcs"] if arc["costs"] != ["Infinity"]}
        self.out_of: dict[str, list[str]] = defaultdict(list)
        for name, road in self.by_id.items():
            self.out_of[road.start].append(name)
        self.connected = self._connected(
            {tuple(turn) for turn in network.get("forbidden_turns", [])})

    def _connected(self, forbidden: set[tuple[str, ...]]) -> list[str]:
        """The largest set of roads that all lead to each other."""
        after: dict[str, list[str]] = defaultdict(list)
        before: dict[str, list[str]] = defaultdict(list)
        for name, road in self.by_id.items():
            for other in self.out_of[road.end]:
                if (name, other) not in forbidden:
                    after[name].append(other)
                    before[other].append(name)
        best: set[str] = set()
        for name in self.by_id:
            if name not in best:
                part = reached(name, after) & reached(name, before)
                best = max(best, part, key=len)
        return sorted(best)
