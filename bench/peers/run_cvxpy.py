"""Measures CVXPY. Usage: run_cvxpy.py oracles|solve FAMILY DATA."""

import sys
import warnings
from itertools import cycle
from typing import Any

import cvxpy as cp
import cyipopt  # noqa: F401 (loaded before timing)
import numpy as np
from cvxpy.reductions.solvers import nlp_solving_chain
from cvxpy.reductions.solvers.nlp_solvers import diff_engine, nlp_solver  # noqa: F401 (loaded before timing)

import measure
from cvxpy_models import FAMILIES
from measure import Data


class Counter:
    """Counts Ipopt's iterations, which CVXPY does not report, as the callback that cyipopt looks for."""

    iterations = 0

    def __call__(self, _mode: int, iteration: int, *_: float) -> None:
        self.iterations = iteration


COUNTER = Counter()


def compile_problem(problem: cp.Problem) -> tuple[nlp_solver.Oracles, dict[str, Any]]:
    """Take the steps of solve(nlp=True) up to the call of Ipopt."""
    if not problem.is_dnlp():
        raise ValueError("the model breaks the rules of DNLP")
    reductions, _ = nlp_solving_chain._build_nlp_chain(problem, cp.IPOPT, {})
    data, _ = reductions.apply(problem=problem)
    engine = nlp_solver.Oracles(data["problem"], verbose=False)
    engine.jacobianstructure()
    engine.hessianstructure()
    return engine, data


def oracles(family: str, d: Data) -> None:
    """Time the build, and the five oracles at a point other than the last."""
    times, (engine, data) = measure.timed(lambda: compile_problem(FAMILIES[family](d, d["parameter"])))
    measure.emit("build", **times)
    points = cycle([measure.near(data["x0"], data["lb"], data["ub"], k) for k in (1, 2)])
    y = measure.multipliers(data["cl"].size)

    def evaluate() -> None:
        x = next(points)
        engine.objective(x)
        engine.gradient(x)
        engine.constraints(x)
        engine.jacobian(x)
        engine.hessian(x, y, 1.0)

    measure.evaluation(evaluate)


def answer(problem: cp.Problem) -> dict[str, object]:
    """Solve a problem from the values of its variables."""
    try:
        value = problem.solve(nlp=True, solver=cp.IPOPT, tol=measure.TOLERANCE, print_level=0, sb="yes")
    except cp.SolverError:
        return measure.answer(cp.SOLVER_ERROR, np.nan, COUNTER.iterations)
    failure = None if problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE) else problem.status
    return measure.answer(failure, float(value), COUNTER.iterations)


def solve(family: str, d: Data) -> None:
    """Time the whole solve, and one with the next parameter from its point."""
    times, figures = measure.timed(lambda: answer(FAMILIES[family](d, d["parameter"])))
    measure.emit("solve", **times, **figures)
    parameter = cp.Parameter(d["parameter"].shape, value=d["parameter"], nonneg=bool((d["parameter"] > 0).all()))
    problem = FAMILIES[family](d, parameter)
    answer(problem)
    parameter.value = d["next_parameter"]
    measure.emit("ready")
    times, figures = measure.timed(lambda: answer(problem), budget=0)
    measure.emit("resolve", **times, **figures)


def main(task: str, family: str, path: str) -> None:
    """Do one task."""
    warnings.simplefilter("ignore")  # one family is written term by term on purpose
    setattr(nlp_solver.Oracles, "intermediate", COUNTER)  # noqa: B010 (the class does not declare it)
    data = measure.read(path)
    measure.emit("ready")
    {"oracles": oracles, "solve": solve}[task](family, data)


if __name__ == "__main__":
    main(*sys.argv[1:])
