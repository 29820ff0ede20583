"""Measures CasADi. Usage: run_casadi.py SX|MX oracles|solve FAMILY DATA."""

import sys
from collections.abc import Callable
from typing import Any

import casadi as ca
import numpy as np

import measure
from casadi_models import FAMILIES, Model, Symbolic, entries
from measure import Array, Data

WARM = {
    "warm_start_init_point": "yes",
    "mu_init": 1e-6,
    **{f"warm_start_{name}": 1e-6 for name in ("bound_push", "slack_bound_push", "mult_bound_push")},
}

# On the dense Hessians of these, the symmetric colouring of nlpsol takes far longer than a solve.
DENSE = {"nmf", "logistic", "lasso", "phase"}


def plain_hessian(form: Symbolic, problem: dict[str, Symbolic]) -> ca.Function:
    """Return the Hessian of the Lagrangian as the Jacobian of its gradient."""
    x, sigma, y = problem["x"], form.sym("sigma"), form.sym("y", problem["g"].numel())
    gradient = ca.gradient(sigma * problem["f"] + ca.dot(y, form(problem["g"])), x)
    return ca.Function("nlp_hess_l", [x, problem.get("p", form(0, 1)), sigma, y], [ca.triu(ca.jacobian(gradient, x))])


class Solver:
    """A family compiled by nlpsol. One for re-solves has a parameter and starts warm."""

    def __init__(self, form: Symbolic, family: str, d: Data, *, resolves: bool = False) -> None:
        model = Model(form)
        parameter = form.sym("p", *d["parameter"].shape) if resolves else ca.DM(d["parameter"])
        FAMILIES[family](model, d, parameter)
        problem = {"x": ca.vcat(model.x), "f": model.f, "g": ca.vcat(model.g)}
        ipopt: dict[str, object] = {"tol": measure.TOLERANCE, "print_level": 0, "sb": "yes", **model.options}
        if resolves:
            problem["p"] = ca.vec(parameter)
            ipopt |= WARM
        # no_nlp_grad spares a sixth function, which Ipopt does not call.
        options: dict[str, object] = {"no_nlp_grad": True, "calc_lam_p": False, "print_time": False, "ipopt": ipopt}
        if family in DENSE:
            options["hess_lag"] = plain_hessian(form, problem)
        self.function = ca.nlpsol("solver", "ipopt", problem, options)
        self.arguments = model.arguments()

    def solve(self, **changes: object) -> tuple[dict[str, object], Any]:
        """Return the description of the answer, and the answer."""
        result = self.function(**(self.arguments | changes))
        stats = self.function.stats()
        ending = stats["return_status"]
        failure = None if ending in ("Solve_Succeeded", "Solved_To_Acceptable_Level") else ending
        return measure.answer(failure, float(result["f"]), stats["iter_count"]), result


class Oracle:
    """Calls a function for its last output, with no conversion of arrays."""

    def __init__(self, function: ca.Function, *inputs: Array) -> None:
        last = function.n_out() - 1
        self.inputs, self.result = inputs, np.zeros(function.nnz_out(last))
        self.buffer: Any  # its stub lists a size, which Python callers do not pass
        self.call: Callable[[], None]
        self.buffer, self.call = function.buffer()
        for i, array in enumerate(inputs):
            self.buffer.set_arg(i, array.data)
        self.buffer.set_res(last, self.result.data)


def oracles(form: Symbolic, family: str, d: Data) -> None:
    """Time the build, and the five functions that Ipopt calls. They keep nothing, so one point serves."""
    times, solver = measure.timed(lambda: Solver(form, family, d))
    measure.emit("build", **times)
    a, generated = solver.arguments, solver.function.get_function
    x = measure.near(a["x0"], a["lbx"], a["ubx"], 1)
    five = [Oracle(generated(name), x) for name in ("nlp_f", "nlp_grad_f", "nlp_g", "nlp_jac_g")]
    five.append(Oracle(generated("nlp_hess_l"), x, np.zeros(0), np.ones(1), measure.multipliers(a["lbg"].size)))
    calls = [oracle.call for oracle in five]

    def evaluate() -> None:
        for call in calls:
            call()

    measure.evaluation(evaluate)


def solve(form: Symbolic, family: str, d: Data) -> None:
    """Time the whole solve, and one with the next parameter from its point and multipliers."""
    times, (answer, first) = measure.timed(lambda: Solver(form, family, d).solve())
    measure.emit("solve", **times, **answer)
    solver = Solver(form, family, d, resolves=True)
    p = entries(d["next_parameter"], d["next_parameter"].shape)
    measure.emit("ready")
    times, (answer, _) = measure.timed(
        lambda: solver.solve(p=p, x0=first["x"], lam_x0=first["lam_x"], lam_g0=first["lam_g"]), budget=0
    )
    measure.emit("resolve", **times, **answer)


def main(form: str, task: str, family: str, path: str) -> None:
    """Do one task in one form."""
    ca.load_nlpsol("ipopt")
    ca.GlobalOptions.setDefaultBlas("classic")  # dense products of MX go to OpenBLAS
    data = measure.read(path)
    measure.emit("ready")
    {"oracles": oracles, "solve": solve}[task]({"SX": ca.SX, "MX": ca.MX}[form], family, data)


if __name__ == "__main__":
    main(*sys.argv[1:])
