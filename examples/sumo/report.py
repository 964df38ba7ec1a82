"""Compares the drivers, on the trips that all of them finished."""

import math
from statistics import fmean, stdev

from traffic import Outcome


def table(outcomes: dict[str, list[Outcome]]) -> str:
    """Each driver has an outcome for each day. The first is the baseline."""
    days = [sorted(set.intersection(*(set(one.seconds) for one in day)))
            for day in zip(*outcomes.values())]
    if not any(days):
        raise ValueError("no trip of the fleet arrived; simulate more of them")
    times = {
        name: [[one.seconds[trip] for trip in trips]
               for one, trips in zip(own, days)]
        for name, own in outcomes.items()}
    baseline = [sum(day) for day in next(iter(times.values()))]
    lines = [f"{'driver':<20}{'arrived':>8}{'rerouted':>10}{'teleported':>12}"
             f"{'mean, s':>9}{'95%, s':>8}  saving"]
    for name, own in times.items():
        pooled = sorted(seconds for day in own for seconds in day)
        saving = 1 - sum(pooled) / sum(baseline)
        text = f"{saving:.1%}"
        if len(days) > 1:
            # A day's trips share its incidents, so the error is between days.
            spread = stdev(sum(day) - (1 - saving) * base
                           for day, base in zip(own, baseline))
            text += f" ± {spread / fmean(baseline) / len(days) ** 0.5:.1%}"
        arrived = sum(len(one.seconds) for one in outcomes[name])
        rerouted = sum(len(one.rerouted) for one in outcomes[name])
        teleported = sum(len(one.teleported) for one in outcomes[name])
        lines.append(
            f"{name:<20}{arrived:>8}{rerouted:>10}{teleported:>12}"
            f"{fmean(pooled):>9.1f}"
            f"{pooled[math.ceil(0.95 * len(pooled)) - 1]:>8}  {text}")
    return "\n".join(lines)
