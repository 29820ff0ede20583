"""Runs COPT for the plugin, which evaluates the functions and makes every decision."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from typing import Any

from nlpx_bridge import receive, send

places, _ = receive()
sys.path[:0] = places["First"]
if places["Home"]:
    sys.path.append(os.path.join(places["Home"], "lib", "python", f"{sys.version_info[0]}{sys.version_info[1]}"))
try:
    import coptpy
    from coptpy import COPT, NlpCallbackBase  # the callbacks came in 8.0.3
except ImportError as missing:
    send({"Missing": str(missing)})
    sys.exit()

ALL_ORACLES = 0b11111  # objective, rows, gradient, Jacobian and Hessian


def values(array: object) -> list[float]:
    return list(coptpy.NdArray(array).tolist())


class Oracles(NlpCallbackBase):  # type: ignore[misc]  # the package is absent where this is checked
    """Passes each evaluation on. COPT ignores what a callback returns, so NaN marks a failure."""

    def __init__(self, model: coptpy.Model, rows: int) -> None:
        super().__init__()
        self.model, self.rows = model, rows

    def ask(self, oracle: str, arguments: list[float], out: object) -> int:
        send({"Oracle": oracle}, arguments)
        stop, result = receive()
        if stop:
            self.model.interrupt()
        if result:
            coptpy.NdArray(out)[:] = result
        return 0

    def EvalObj(self, x: object, out: object) -> int:
        return self.ask("objective", values(x), out)

    def EvalGrad(self, x: object, out: object) -> int:
        return self.ask("gradient", values(x), out)

    def EvalCon(self, x: object, out: object) -> int:
        return self.ask("constraints", values(x), out)

    def EvalJac(self, x: object, out: object) -> int:
        return self.ask("jacobian", values(x), out)

    def EvalHess(self, x: object, sigma: float, y: object, out: object) -> int:
        return self.ask("hessian", values(x) + [sigma] + (values(y) if self.rows else []), out)


def describe(model: coptpy.Model) -> dict[str, object]:
    parameters = []
    for attribute in (a for a in dir(COPT.Param) if not a.startswith("_")):
        with suppress(AttributeError):  # not every attribute is a parameter of a model
            name, _, default, least, most = model.getParamInfo(getattr(COPT.Param, attribute))
            parameters.append({"Name": name, "Least": least, "Most": most, "Integer": isinstance(default, int)})
    return {
        "Version": f"{COPT.VERSION_MAJOR}.{COPT.VERSION_MINOR}.{COPT.VERSION_TECHNICAL}",
        "Folder": os.path.dirname(coptpy.__file__),
        "Parameters": parameters,
    }


def pattern(entries: dict[str, list[int] | None]) -> tuple[int, list[int] | None, list[int] | None]:
    return len(entries["Rows"] or []), entries["Rows"] or None, entries["Cols"] or None


def solve(model: coptpy.Model, job: dict[str, Any], numbers: list[float]) -> None:
    n, m = job["Variables"], job["Rows"]
    start, lower, upper = (numbers[k * n : (k + 1) * n] for k in range(3))
    row_lower, row_upper = numbers[3 * n : 3 * n + m] or None, numbers[3 * n + m :] or None
    for name, value in job["Settings"].items():
        model.setParam(name, value)
    oracles, dense = Oracles(model, m), (-1, None)
    shape = (n, m, COPT.MINIMIZE, *dense, *pattern(job["Jacobian"]), *pattern(job["Hessian"]))
    model.loadNlData(*shape, lower, upper, row_lower, row_upper, start, ALL_ORACLES, oracles)
    model.solve()
    solution = []
    if model.haslpsol:
        x, _, y, z = model.getLpSolution()
        solution = x + z + y
    send({"Status": model.status, "Iterations": model.barrieriter}, solution)


def serve() -> None:
    env = coptpy.Envr()
    with env.createModel() as model:
        send(describe(model))
    while True:
        job, numbers = receive()
        try:
            with env.createModel() as model:
                solve(model, job, numbers)
        except coptpy.CoptError as error:
            send({"Error": f"{error.message} (code {error.retcode})"})


serve()
