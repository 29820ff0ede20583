"""The families in CasADi, each written once for SX and MX. Nonsmooth terms are in epigraph form."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike

from measure import Array, Data

# An SX, an MX or a DM.
Symbolic = Any


def entries(values: ArrayLike, shape: tuple[int, ...]) -> Array:
    """Broadcast values, and list them by columns as CasADi does."""
    return np.broadcast_to(np.asarray(values, dtype=float), shape).flatten(order="F")


class Model:
    """Collects the arguments of nlpsol and of the function that it returns."""

    def __init__(self, form: Symbolic) -> None:
        self.form = form
        self.x: list[Symbolic] = []
        self.g: list[Symbolic] = []
        self.f: Symbolic = 0
        self.numbers: dict[str, list[Array]] = {name: [] for name in ("x0", "lbx", "ubx", "lbg", "ubg")}
        self.options: dict[str, str] = {}

    def variable(self, start: Array, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Symbolic:
        """Add a variable of the shape of its start."""
        x = self.form.sym("x", *start.shape)
        self.x.append(ca.vec(x))
        for name, values in (("x0", start), ("lbx", lower), ("ubx", upper)):
            self.numbers[name].append(entries(values, start.shape))
        return x

    def require(self, g: Symbolic, lower: ArrayLike = 0, upper: ArrayLike = 0) -> None:
        """Add rows, by default the equalities g = 0."""
        self.g.append(ca.vec(g))
        self.numbers["lbg"].append(entries(lower, (g.numel(),)))
        self.numbers["ubg"].append(entries(upper, (g.numel(),)))

    def norm1(self, x: Symbolic, at_start: Array) -> Symbolic:
        """Return a stand-in for the 1-norm of x."""
        t = self.variable(np.abs(at_start))
        self.require(ca.vertcat(t - x, t + x), 0, np.inf)
        return ca.sum1(t)

    def arguments(self) -> dict[str, Array]:
        """Return the start and the bounds."""
        return {name: np.concatenate([np.zeros(0), *parts]) for name, parts in self.numbers.items()}


def indices(values: Array) -> list[int]:
    """Return whole numbers as CasADi takes them."""
    return [int(k) for k in values.tolist()]


def power_flow(m: Model, d: Data, load: Symbolic) -> None:
    """Write polar AC power flow over vectors of branches."""

    def c(name: str) -> Symbolic:
        return ca.DM(d[name])

    def incidence(name: str) -> Symbolic:
        n = d[name].size
        return ca.DM(ca.Sparsity.triplet(d["v"].size, n, indices(d[name]), list(range(n))), 1)

    v, pg, qg = (m.variable(d[name], d[name + "_min"], d[name + "_max"]) for name in ("v", "pg", "qg"))
    theta = m.variable(d["theta"])
    i, j, rating = indices(d["from_bus"]), indices(d["to_bus"]), d["rating"]
    angle = theta[i] - theta[j]
    m.f = ca.sum1(c("cost2") * pg**2 + c("cost1") * pg) + d["cost0"].sum()
    m.require(theta[indices(d["reference"])])
    m.require(angle, d["angle_min"], d["angle_max"])
    v2, vv, generators = v**2, v[i] * v[j], incidence("gen_bus")
    p_left = generators @ pg - load - c("g_shunt") * v2
    q_left = generators @ qg - c("q_load") + c("b_shunt") * v2
    re, im = vv * ca.cos(angle), vv * ca.sin(angle)
    for end, bus, sign in (("from_", i, 1), ("to_", j, -1)):
        p, q = m.variable(d["flow"], -rating, rating), m.variable(d["flow"], -rating, rating)
        own, g, b, ends = v2[bus], c(end + "g"), c(end + "b"), incidence(end + "bus")
        m.require(g * re + (sign * b) * im + c(end + "g_self") * own - p)
        m.require((sign * g) * im - b * re - c(end + "b_self") * own - q)
        m.require(p**2 + q**2, -np.inf, rating**2)
        p_left, q_left = p_left - ends @ p, q_left - ends @ q
    m.require(ca.vertcat(p_left, q_left))


def control(m: Model, d: Data, goal: Symbolic) -> None:
    """Park a car, with all steps in one expression."""
    steps = len(d["u"])
    h = 5 / steps
    x, u = m.variable(d["x"]), m.variable(d["u"], [-0.15, -np.pi / 8], [0.6, np.pi / 8])
    heading, speed, steer = x[:-1, 2], u[:, 0], u[:, 1]
    rate = ca.horzcat(speed * ca.cos(heading), speed * ca.sin(heading), speed * ca.tan(steer) / 0.1)
    change, slew = u[1:, :] - u[:-1, :], np.repeat([0.35 * h, np.pi / 10 * h], steps - 1)
    m.f = ca.sumsqr(u) + 10 * ca.sumsqr(change)
    m.require(x[0, :])
    m.require(x[-1, :].T - goal)
    m.require(x[1:, :] - x[:-1, :] - h * rate)
    m.require(change, -slew, slew)


def circles(m: Model, d: Data, r: Symbolic) -> None:
    """Pack circles into the smallest square."""
    c, i, j = m.variable(d["c"]), indices(d["first"]), indices(d["second"])
    m.f = m.variable(np.array([(np.abs(d["c"]).max(axis=1) + d["parameter"]).max()]))
    room = ca.repmat(m.f - r, 1, 2)
    m.require(ca.vertcat(room - c, room + c), 0, np.inf)
    m.require(ca.sum2((c[i, :] - c[j, :]) ** 2) - (r[i] + r[j]) ** 2, 0, np.inf)


def nmf(m: Model, d: Data, images: Symbolic) -> None:
    """Factor a matrix into nonnegative ones."""
    m.f = ca.sumsqr(images - m.variable(d["X"], 0, 1) @ m.variable(d["Y"], 0))


def logistic(m: Model, d: Data, ridge: Symbolic) -> None:
    """Write trimmed logistic regression."""
    theta, w = m.variable(d["theta"]), m.variable(d["w"], 0, 1)
    loss = ca.log1p(ca.exp(ca.DM(-d["labels"]) * (ca.DM(d["features"]) @ theta)))
    m.f = ca.dot(w, loss) + ridge * ca.sumsqr(theta)
    m.require(ca.sum1(w) - 0.95 * d["w"].size)


def factor(m: Model, d: Data, variances: Symbolic) -> None:
    """Fit the factor model. Bounds keep the logarithms defined."""
    rank = len(d["L"])
    triangle = ca.Sparsity.lower(rank)
    rows, cols = (np.array(k) for k in triangle.get_triplet())
    e, g = m.variable(d["e"], 0), m.variable(d["G"])
    root = m.form(triangle, m.variable(d["L"][rows, cols], np.where(rows == cols, 0, -np.inf)))
    log_det = ca.sum1(ca.log(e)) + 2 * ca.sum1(ca.log(ca.diag(root)))
    m.f = ca.sum1(variances * e) - ca.sumsqr(ca.DM(d["R"]) @ g) - log_det
    gap = root @ root.T - ca.DM.eye(rank) + g.T @ (g / ca.repmat(e, 1, rank))
    m.require(ca.vec(gap)[indices(rows + rank * cols)])


def lasso(m: Model, d: Data, weight: Symbolic) -> None:
    """Write the lasso, and tell Ipopt that it is a quadratic program."""
    x = m.variable(d["x"])
    m.f = ca.sumsqr(ca.DM(d["A"]) @ x - ca.DM(d["b"])) + weight * m.norm1(x, d["x"])
    m.options = {"hessian_constant": "yes", "jac_d_constant": "yes"}


def phase(m: Model, d: Data, intensities: Symbolic) -> None:
    """Recover a signal from intensities."""
    x = m.variable(d["x"])
    misfit = (ca.DM(d["B"]) @ x) ** 2 + (ca.DM(d["C"]) @ x) ** 2 - intensities
    m.f = m.norm1(misfit, (d["B"] @ d["x"]) ** 2 + (d["C"] @ d["x"]) ** 2 - d["parameter"])


def scalar(m: Model, d: Data, level: Symbolic) -> None:
    """Write the chain one scalar term at a time."""
    x = ca.vertsplit(m.variable(d["x"]))
    m.f = ca.sum1(ca.vcat([100 * (a**2 - b) ** 2 + (a - 1) ** 2 for a, b in pairwise(x)]))
    links = [
        3 * b**3 + 4 * b + 2 * c + ca.sin(b - c) * ca.sin(b + c) - a * ca.exp(a - b)
        for a, b, c in zip(x, x[1:], x[2:], strict=False)
    ]
    m.require(ca.vcat(links) - level)


FAMILIES: dict[str, Callable[[Model, Data, Symbolic], None]] = {
    write.__name__.replace("_", "-"): write
    for write in (power_flow, control, circles, nmf, logistic, factor, lasso, phase, scalar)
}
