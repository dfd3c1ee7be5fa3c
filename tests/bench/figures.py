"""Timing things, and printing each figure beside its target."""

import time
from statistics import median


def timed(act, *arguments):
    began = time.perf_counter()
    act(*arguments)
    return time.perf_counter() - began


def percentile(times, share):
    return sorted(times)[min(len(times) - 1, int(len(times) * share))]


def ms(seconds):
    return f"{seconds * 1000:.{2 if seconds < 0.01 else 0}f} ms"


def spread(times, share):
    return f"{ms(median(times))}, p{share * 100:.0f} {ms(percentile(times, share))}"


def show(work, measured, target="", met=None):
    verdict = "" if met is None else "met" if met else "**missed**"
    print(f"| {work} | {measured} | {target} | {verdict} |", flush=True)


def megabytes(process_id, field="VmRSS"):
    with open(f"/proc/{process_id}/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith(field)) / 1024
