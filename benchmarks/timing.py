"""Timing that two contenders can share."""

import time


def best_times(*works, rounds):
    """The least time of each, in turns, so that a busy spell of the machine hits all alike."""
    best = [float("inf")] * len(works)
    for _ in range(rounds):
        for index, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[index] = min(best[index], time.perf_counter() - start)
    return best
