"""Measuring processor time and memory."""

import multiprocessing
import time
import tracemalloc


def timed(work, repeats=1):
    """The least CPU time of the repeats, and the result."""
    times = []
    for _ in range(repeats):
        result, start = None, time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def in_new_process(work):
    """The CPU time of one run that, like a command, must get its memory from the system."""
    context = multiprocessing.get_context("fork")
    seconds = context.Value("d")
    child = context.Process(target=lambda: setattr(seconds, "value", timed(work)[0]))
    child.start()
    child.join()
    assert child.exitcode == 0
    return seconds.value


def tenfold(few, many, rounds=3):
    """What `many`, with ten times the areas, costs against `few`, as a line of text.

    A virtual machine's speed drifts, so the two take turns, and `few` is timed over ten runs:
    a single short one would catch a fast spell that no long one can.
    """

    def least(clock):
        times = [(sum(clock(few) for _ in range(10)) / 10, clock(many)) for _ in range(rounds)]
        return map(min, zip(*times, strict=True))

    less, more = peak_bytes(few), peak_bytes(many)
    (short, long), (again, long_again) = least(in_new_process), least(lambda work: timed(work)[0])
    times = f"time x{long / short:.1f} as new processes, x{long_again / again:.1f} in one"
    return f"{times}, memory x{more / less:.1f} (at most 12); {long:.1f} s, {more / 1e6:.0f} MB"
