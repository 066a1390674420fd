"""Times one piece of work in SciPy, as bench/scipy.ts times ours. Reads and writes JSON."""
import json
import sys
import time

import numpy as np
import scipy
import scipy.linalg as dense
import scipy.sparse
import scipy.sparse.linalg

WORK = {
    "care": dense.solve_continuous_are,
    "dare": dense.solve_discrete_are,
    "product": np.matmul,
    "lu": dense.lu_factor,
    "cholesky": dense.cholesky,
    "qr": lambda a: dense.qr(a, mode="economic"),
    "svd": lambda a: np.linalg.svd(a, full_matrices=False)[1],
    "eigh": dense.eigh,
    "schur": dense.schur,
    "lyapunov": lambda a, q: dense.solve_continuous_lyapunov(a.T, -q),
    "sparse-lu": lambda a: scipy.sparse.linalg.splu(a, permc_spec="MMD_AT_PLUS_A"),
}


def read_matrix(m):
    shape = (m["rows"], m["cols"])
    if "data" in m:
        return np.array(m["data"], dtype=float).reshape(shape)
    return scipy.sparse.csr_matrix((m["values"], m["column"], m["rowStart"]), shape, dtype=float).tocsc()


def describe():
    with open("/proc/self/maps") as maps:
        blas = "OpenBLAS" if "openblas" in maps.read() else None
    return {"scipy": scipy.__version__, "numpy": np.__version__, "blas": blas}


def measure(request):
    work, inputs = WORK[request["work"]], [read_matrix(m) for m in request["inputs"]]
    best, repeats, rounds = float("inf"), 1, 0
    while rounds < request["rounds"]:
        start = time.process_time()
        for _ in range(repeats):
            result = work(*inputs)
        spent = time.process_time() - start
        if spent < request["leastSeconds"]:
            repeats *= 2
        else:
            best, rounds = min(best, spent / repeats), rounds + 1
    return {"seconds": best, "result": result.ravel().tolist() if isinstance(result, np.ndarray) else []}


json.dump(describe() if "--describe" in sys.argv else measure(json.load(sys.stdin)), sys.stdout)
