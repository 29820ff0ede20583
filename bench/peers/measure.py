"""What the peers in Python share: the data, the clock and the lines that they print. See ../timing.go."""

import json
import math
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Data = dict[str, Array]
T = TypeVar("T")

TOLERANCE = 1e-8
# Rounds go on for BUDGET seconds. Calls shorter than BATCH are timed several at once.
BUDGET, BATCH = 0.3, 1e-3


def read(path: str) -> Data:
    """Read what Data.Save of bench/internal/families wrote."""
    with Path(path).open("rb") as file:
        shapes = json.loads(file.readline())
        return {name: np.fromfile(file, "<f8", math.prod(shapes[name])).reshape(shapes[name]) for name in sorted(shapes)}


def peak() -> int:
    """Return the most memory that this process has held, in bytes."""
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


def emit(step: str, **figures: object) -> None:
    """Report a step. The timeout starts again with each."""
    print(json.dumps({"step": step, **figures}), flush=True)


def timed(call: Callable[[], T], budget: float = BUDGET) -> tuple[dict[str, float], T]:
    """Return the median times of a call and the peak memory after the first, with its last result."""
    walls: list[float] = []
    cpus: list[float] = []
    batch, first_peak, end = 1, 0, time.process_time() + budget
    while True:
        wall, cpu = time.perf_counter(), time.process_time()
        for _ in range(batch):
            result = call()
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        first_peak = first_peak or peak()
        walls.append(wall / batch)
        cpus.append(cpu / batch)
        if time.process_time() >= end:
            return {"wall": statistics.median(walls), "cpu": statistics.median(cpus), "peak": first_peak}, result
        if cpu < BATCH:
            batch, walls, cpus = 2 * batch, [], []
        del result  # freeing it is no part of the next round


def near(start: Array, lower: Array, upper: Array, k: int) -> Array:
    """Return the k-th point near the start and off the bounds, as NewEvaluation of bench/internal/families does."""
    x = start + 1e-3 * k * (1 + np.abs(start)) * (1 + np.sin(np.arange(start.size)) / 2)
    margin = 1e-3 * k * np.minimum(1, upper - lower)
    return np.asarray(np.clip(x, lower + margin, upper - margin))


def multipliers(rows: int) -> Array:
    """Return those of NewEvaluation in bench/internal/families."""
    return np.asarray(1 + np.sin(np.arange(rows)) / 2)


def evaluation(call: Callable[[], None]) -> None:
    """Report the time of a call of all oracles, after one that touches their memory."""
    call()
    emit("ready")
    emit("evaluate", **timed(call)[0])


def answer(failure: str | None, objective: float, iterations: int) -> dict[str, object]:
    """Describe how a solve ended."""
    if failure:
        return {"status": "failed", "note": failure, "iterations": iterations}
    return {"objective": objective, "iterations": iterations}
