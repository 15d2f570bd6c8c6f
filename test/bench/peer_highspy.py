"""Member adding on native HiGHS, with crossover off, for a job on a box with pinned regions."""

import itertools
import json
import sys
import time

import highspy
import numpy as np
from scipy import sparse

params = json.loads(sys.argv[1])
start = time.perf_counter()
box, divisions = params["domain"]["box"], params["grid"]["divisions"]
index = np.array(list(itertools.product(*(range(n + 1) for n in divisions))))
nodes = box["min"] + index * np.subtract(box["max"], box["min"]) / np.maximum(divisions, 1)
held = np.zeros(len(nodes), bool)
for support in params["supports"]:
    held |= ((nodes >= support["region"]["min"]) & (nodes <= support["region"]["max"])).all(1)
free = np.repeat(~held, 3)
loads = np.zeros((len(params["loadCases"]), len(nodes), 3))
for case, acting in enumerate(params["loadCases"]):
    for load in acting:
        loads[case, np.linalg.norm(nodes - load["at"], axis=1).argmin()] += load["force"]
force_unit, length_unit = np.abs(loads).max(), np.linalg.norm(np.ptp(nodes, axis=0)) / 10
loads, cases = loads.reshape(len(loads), -1)[:, free] / force_unit, len(loads)
weaker = params["material"]["tension"] / params["material"]["compression"]

first, second = np.triu_indices(len(nodes), 1)
steps = np.abs(index[second] - index[first])
direct = np.gcd.reduce(steps, axis=1) == 1
first, second, active = first[direct], second[direct], steps[direct].max(1) == 1
spans = (nodes[second] - nodes[first]) / length_unit
lengths = np.linalg.norm(spans, axis=1)
axes = spans / lengths[:, None]
rows = np.concatenate([3 * end[:, None] + np.arange(3) for end in (first, second)], axis=1)
entries = (np.concatenate([-axes, axes], axis=1).ravel(), (rows.ravel(), np.repeat(np.arange(len(lengths)), 6)))
balance = sparse.csr_matrix(entries)[free].tocsc()


def solve():
    """The same compact form as ours: each force is a tension less a compression, and the first case's give the area."""
    own, count = balance[:, active], active.sum()
    area = sparse.hstack([sparse.identity(count), weaker * sparse.identity(count)])
    blocks = [sparse.block_diag([sparse.hstack([own, -own])] * cases)]
    if cases > 1:
        blocks.append(sparse.kron(np.hstack([-np.ones((cases - 1, 1)), np.eye(cases - 1)]), area))
    matrix = sparse.vstack(blocks).tocsc()
    program = highspy.HighsLp()
    program.num_row_, program.num_col_ = matrix.shape
    program.col_cost_ = np.concatenate([lengths[active], weaker * lengths[active], np.zeros(2 * count * (cases - 1))])
    program.col_lower_, program.col_upper_ = np.zeros(matrix.shape[1]), np.full(matrix.shape[1], highspy.kHighsInf)
    program.row_lower_ = program.row_upper_ = np.concatenate([loads.ravel(), np.zeros(count * (cases - 1))])
    program.a_matrix_.start_, program.a_matrix_.index_, program.a_matrix_.value_ = (
        matrix.indptr,
        matrix.indices,
        matrix.data,
    )
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "solver": "ipm", "run_crossover": "off", "presolve": "off"}.items():
        solver.setOptionValue(name, value)
    solver.passModel(program)
    solver.run()
    return solver.getObjectiveValue(), np.array(solver.getSolution().row_dual)[: loads.size].reshape(cases, -1)


while True:
    cost, displacements = solve()
    stretches = balance.T @ displacements.T
    ratios = np.where(active, 0, np.maximum(stretches, -stretches / weaker).sum(1) / lengths)
    if ratios.max() < 1 + 1e-5:
        break
    most = np.argsort(-ratios)[: int(0.4 * active.sum())]
    active[most[ratios[most] > 0.99]] = True
volume = cost * force_unit * length_unit / params["material"]["tension"]
print(json.dumps({"seconds": time.perf_counter() - start, "volume": volume}))
