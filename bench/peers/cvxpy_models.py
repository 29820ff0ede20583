"""The families in CVXPY, with bounds as attributes and whole arrays in each expression."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from measure import Array, Data

# An array or a Parameter.
Constant = Any


def variable(start: Array, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> cp.Variable:
    """Return a variable of the shape of its start."""
    bounds = [np.broadcast_to(np.asarray(side, dtype=float), start.shape) for side in (lower, upper)]
    x = cp.Variable(start.shape, bounds=bounds if np.isfinite(bounds).any() else None)
    x.value = start
    return x


def power_flow(d: Data, load: Constant) -> cp.Problem:
    """Write polar AC power flow over vectors of branches."""

    def times(name: str, x: cp.Expression) -> Any:  # noqa: ANN401 (CVXPY's operators are untyped)
        return cp.multiply(d[name], x)

    def incidence(name: str) -> sparse.csr_array:
        n = d[name].size
        return sparse.csr_array((np.ones(n), (d[name].astype(int), np.arange(n))), shape=(d["v"].size, n))

    v, pg, qg = (variable(d[name], d[name + "_min"], d[name + "_max"]) for name in ("v", "pg", "qg"))
    theta = variable(d["theta"])
    i, j, rating = d["from_bus"].astype(int), d["to_bus"].astype(int), d["rating"]
    angle = theta[i] - theta[j]
    rows = [theta[d["reference"].astype(int)] == 0, angle >= d["angle_min"], angle <= d["angle_max"]]
    v2, vv, generators = cp.square(v), cp.multiply(v[i], v[j]), incidence("gen_bus")
    p_left = generators @ pg - load - times("g_shunt", v2)
    q_left = generators @ qg - d["q_load"] + times("b_shunt", v2)
    re, im = cp.multiply(vv, cp.nlp.cos(angle)), cp.multiply(vv, cp.nlp.sin(angle))
    for end, bus, sign in (("from_", i, 1), ("to_", j, -1)):
        p, q = variable(d["flow"], -rating, rating), variable(d["flow"], -rating, rating)
        own, ends = v2[bus], incidence(end + "bus")
        rows += [
            p == times(end + "g", re) + cp.multiply(sign * d[end + "b"], im) + times(end + "g_self", own),
            q == cp.multiply(sign * d[end + "g"], im) - times(end + "b", re) - times(end + "b_self", own),
            cp.square(p) + cp.square(q) <= rating**2,
        ]
        p_left, q_left = p_left - ends @ p, q_left - ends @ q
    cost = cp.sum(times("cost2", cp.square(pg)) + times("cost1", pg)) + d["cost0"].sum()
    return cp.Problem(cp.Minimize(cost), [*rows, p_left == 0, q_left == 0])


def control(d: Data, goal: Constant) -> cp.Problem:
    """Park a car, with all steps in one expression."""
    h = 5 / len(d["u"])
    x, u = variable(d["x"]), variable(d["u"], [-0.15, -np.pi / 8], [0.6, np.pi / 8])
    heading, speed, steer = x[:-1, 2], u[:, 0], u[:, 1]
    turns = (h, cp.nlp.cos(heading)), (h, cp.nlp.sin(heading)), (h / 0.1, cp.nlp.tan(steer))
    motion = [x[1:, k] == x[:-1, k] + scale * cp.multiply(speed, turn) for k, (scale, turn) in enumerate(turns)]
    change = u[1:] - u[:-1]
    slew = np.tile([0.35 * h, np.pi / 10 * h], (len(d["u"]) - 1, 1))
    # sum_squares of an expression would be the same function with a dense Hessian pattern.
    cost = cp.sum(cp.square(u)) + 10 * cp.sum(cp.square(change))
    return cp.Problem(cp.Minimize(cost), [x[0] == 0, x[-1] == goal, *motion, change <= slew, change >= -slew])


def circles(d: Data, r: Constant) -> cp.Problem:
    """Pack circles into the smallest square."""
    c, i, j = variable(d["c"]), d["first"].astype(int), d["second"].astype(int)
    apart = cp.sum(cp.square(c[i] - c[j]), axis=1) >= (r[i] + r[j]) ** 2
    return cp.Problem(cp.Minimize(cp.max(cp.norm_inf(c, axis=1) + r)), [apart])


def nmf(d: Data, images: Constant) -> cp.Problem:
    """Factor a matrix into nonnegative ones."""
    return cp.Problem(cp.Minimize(cp.sum_squares(images - variable(d["X"], 0, 1) @ variable(d["Y"], 0))))


def logistic(d: Data, ridge: Constant) -> cp.Problem:
    """Write trimmed logistic regression."""
    theta, w = variable(d["theta"]), variable(d["w"], 0, 1)
    loss = cp.logistic(cp.multiply(-d["labels"], d["features"] @ theta))
    cost = cp.sum(cp.multiply(w, loss)) + ridge * cp.sum_squares(theta)
    return cp.Problem(cp.Minimize(cost), [cp.sum(w) == 0.95 * w.size])


def factor(d: Data, variances: Constant) -> cp.Problem:
    """Fit the factor model."""
    rank = len(d["L"])
    rows, cols = np.tril_indices(rank)
    e, g = variable(d["e"], 0), variable(d["G"])
    root = cp.Variable((rank, rank), sparsity=(rows, cols))
    root.value_sparse = sparse.coo_array((d["L"][rows, cols], (rows, cols)), shape=root.shape)
    log_det = cp.sum(cp.log(e)) + 2 * cp.sum(cp.log(cp.diag(root)))
    scaled = cp.multiply(g, cp.reshape(1 / e, (e.size, 1), order="F"))
    cholesky = (root @ root.T)[rows, cols] == (np.eye(rank) - g.T @ scaled)[rows, cols]
    return cp.Problem(cp.Minimize(variances @ e - cp.sum_squares(d["R"] @ g) - log_det), [cholesky])


def lasso(d: Data, weight: Constant) -> cp.Problem:
    """Write the lasso."""
    x = variable(d["x"])
    return cp.Problem(cp.Minimize(cp.sum_squares(d["A"] @ x - d["b"]) + weight * cp.norm1(x)))


def phase(d: Data, intensities: Constant) -> cp.Problem:
    """Recover a signal from intensities."""
    x = variable(d["x"])
    return cp.Problem(cp.Minimize(cp.norm1(cp.square(d["B"] @ x) + cp.square(d["C"] @ x) - intensities)))


def scalar(d: Data, level: Constant) -> cp.Problem:
    """Write the chain one scalar term at a time."""
    vector = variable(d["x"])
    x = [vector[i] for i in range(vector.size)]
    terms = [100 * (a**2 - b) ** 2 + (a - 1) ** 2 for a, b in pairwise(x)]
    links = [
        3 * b**3 + 4 * b + 2 * c + cp.nlp.sin(b - c) * cp.nlp.sin(b + c) - a * cp.exp(a - b) == level
        for a, b, c in zip(x, x[1:], x[2:], strict=False)
    ]
    return cp.Problem(cp.Minimize(cp.sum(cp.hstack(terms))), links)


FAMILIES: dict[str, Callable[[Data, Constant], cp.Problem]] = {
    write.__name__.replace("_", "-"): write
    for write in (power_flow, control, circles, nmf, logistic, factor, lasso, phase, scalar)
}
