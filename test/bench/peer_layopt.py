"""Times layopt on a cantilever, with the solver that its own default configuration names."""

import json
import sys
import time

import numpy as np
from layopt.classes import Parameters
from layopt.layopt import trussopt
from loguru import logger

logger.remove()
width, height = map(int, sys.argv[1:])
parameters = Parameters(
    width=width,
    height=height,
    loaded_points=np.array([[width, height // 2]]),
    load_large=1.0,
    load_small=1.0,
    max_length=1e9,
    support_points=np.empty((0, 2)),  # No points means the whole edge x = 0.
    cvxpy={"solver": "clarabel"},
)
times = []
for _ in range(3):
    start = time.perf_counter()
    volume = trussopt(parameters)[0]
    times.append(time.perf_counter() - start)
print(json.dumps({"first": times[0], "seconds": times[2], "volume": float(volume)}))
