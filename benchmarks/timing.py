"""Timing that two contenders can share."""

import time


def best_times(*works, rounds, clock=time.perf_counter):
    """The least time of each, in turns, so that a busy spell of the machine hits all alike."""
    best = [float("inf")] * len(works)
    for _ in range(rounds):
        for index, work in enumerate(works):
            start = clock()
            work()
            best[index] = min(best[index], clock() - start)
    return best
