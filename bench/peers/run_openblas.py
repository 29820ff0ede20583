"""Measures OpenBLAS. Usage: run_openblas.py product|gram N, or run_openblas.py describe."""

import ctypes
import sys
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

import numpy as np
from scipy.linalg import blas

import measure


def describe() -> None:
    """Print the peers' versions, and the kernel of each OpenBLAS that they load."""
    import casadi
    import cyipopt
    import sparsediffpy._sparsediffengine  # noqa: F401

    casadi.load_nlpsol("ipopt")
    mapped = {line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines()}
    kernels = set()
    for path in mapped:
        if "openblas" in Path(path).name:
            library = ctypes.CDLL(path)
            library.openblas_get_corename.restype = library.openblas_get_config.restype = ctypes.c_char_p
            release = library.openblas_get_config().decode().split()[1]
            kernels.add((release, library.openblas_get_corename().decode()))
    generic = {"core2", "prescott", "nehalem", "katmai", "barcelona", "sandybridge"}
    if " avx2 " in Path("/proc/cpuinfo").read_text() and any(name.lower() in generic for _, name in kernels):
        sys.exit(f"an OpenBLAS runs without AVX2 on a processor that has it: {sorted(kernels)}")
    ipopt = ".".join(map(str, cyipopt.IPOPT_VERSION))
    openblas = " and ".join(f"{release} ({name} kernel)" for release, name in sorted(kernels))
    print(
        f"CVXPY {version('cvxpy')}, CasADi {version('casadi')}, Ipopt {ipopt}, "
        f"POUNCE {version('pounce-solver')}, OpenBLAS {openblas}"
    )


def main(operation: str, order: str) -> None:
    """Time C += AᵀB, or C += AᵀDA with the rows of A scaled beforehand. The data is that of ../kernels.go."""
    n = int(order)
    k = np.arange(n * n).reshape(n, n)
    a, b, weights = np.sin(k), np.cos(k), 2 + np.sin(k[0])
    scaled, c = np.sqrt(weights)[:, None] * a, np.zeros((n, n), order="F")
    calls: dict[str, Callable[[], measure.Array]] = {
        "product": lambda: blas.dgemm(1, a.T, b.T, 1, c, trans_b=True, overwrite_c=True),
        "gram": lambda: blas.dsyrk(1, scaled.T, 1, c, lower=True, overwrite_c=True),
    }
    call = calls[operation]
    norm = float(np.linalg.norm(call()))
    measure.emit("ready")
    measure.emit("kernel", **measure.timed(call)[0], objective=norm)


if __name__ == "__main__":
    if sys.argv[1] == "describe":
        describe()
    else:
        main(*sys.argv[1:])
