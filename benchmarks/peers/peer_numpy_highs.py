"""Hand-vectorised numpy, written by HiGHS: python peer_numpy_highs.py WORKLOAD DATA_DIR OUT.mps"""

import sys

import highspy
import numpy as np

workload, data, out = sys.argv[1:]
INF = np.inf


def read(name, types):
    return np.loadtxt(f"{data}/{name}.csv", dtype=types, delimiter=",", skiprows=1, unpack=True)


def position(keys, wanted):
    order = np.argsort(keys)
    return order[np.searchsorted(keys[order], wanted)]


def transport():
    _, supply, px, py = read("supply", "S8,f8,f8,f8")
    _, demand, mx, my = read("demand", "S8,f8,f8,f8")
    n, m = len(supply), len(demand)
    cost = (abs(px[:, None] - mx) + abs(py[:, None] - my)).ravel()
    index = np.empty((n, m, 2), np.int32)
    index[..., 0] = np.arange(n)[:, None]
    index[..., 1] = n + np.arange(m)
    return (
        cost,
        np.full(n * m, INF),
        np.r_[np.full(n, -INF), demand],
        np.r_[supply, np.full(m, INF)],
        np.arange(0, 2 * n * m, 2),
        index.ravel(),
        np.ones(2 * n * m),
    )


def dispatch():
    gen, capacity, cost, ramp = read("generators", "S8,f8,f8,f8")
    _, load = read("load", "i4,f8")
    which, hour, value = read("availability", "S8,i4,f8")
    g, h = len(gen), len(load)
    factor = np.zeros((g, h))
    factor[position(gen.copy().view("u8"), which.copy().view("u8")), hour - 1] = value
    lim = h + np.arange(g * h, dtype=np.int32).reshape(g, h)
    up = h + g * h + np.arange(g * (h - 1), dtype=np.int32).reshape(g, h - 1)
    index = np.full((g, h, 4), -1, np.int32)
    index[..., 0], index[..., 1], index[:, 1:, 2], index[:, :-1, 3] = np.arange(h), lim, up, up
    keep = index >= 0
    counts = np.r_[0, keep.sum(2).ravel(), np.full(g - 1, 2 * h - 1)]
    values = np.r_[
        np.broadcast_to([1.0, 1, 1, -1], keep.shape)[keep],
        -np.hstack([factor, np.repeat(ramp[:, None], h - 1, 1)]).ravel(),
    ]
    rest = lim.size + up.size
    return (
        np.r_[np.repeat(cost, h), 200 * (120 - cost)],
        np.r_[np.full(g * h, INF), capacity],
        np.r_[load, np.full(rest, -INF)],
        np.r_[load, np.zeros(rest)],
        counts.cumsum(),
        np.r_[index[keep], np.hstack([lim, up]).ravel()],
        values,
    )


def network():
    tail, head, cost, capacity = read("arcs", "S16,S16,f8,f8")
    commodity, where, amount = read("need", "S8,S16,f8")
    nodes, code = np.unique(np.r_[tail, head, where], return_inverse=True)
    kinds, kind = np.unique(commodity, return_inverse=True)
    a, n, k = len(tail), len(nodes), len(kinds)
    need = np.zeros(k * n)
    need[kind * n + code[2 * a :]] = amount
    index = np.empty((k, a, 3), np.int32)
    base = n * np.arange(k)[:, None]
    index[..., 0], index[..., 1], index[..., 2] = (
        base + code[:a],
        base + code[a : 2 * a],
        k * n + np.arange(a),
    )
    return (
        np.tile(cost, k),
        np.full(k * a, INF),
        np.r_[need, np.full(a, -INF)],
        np.r_[need, capacity],
        np.arange(0, 3 * k * a, 3),
        index.ravel(),
        np.tile([-1.0, 1, 1], k * a),
    )


cost, upper, row_lower, row_upper, start, index, value = globals()[workload]()
n = len(cost)
highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
highs.passModel(
    n,
    len(row_lower),
    len(value),
    int(highspy.MatrixFormat.kColwise),
    int(highspy.ObjSense.kMinimize),
    0.0,
    cost,
    np.zeros(n),
    upper,
    row_lower,
    row_upper,
    start.astype(np.int32),
    index,
    value,
    np.zeros(n, np.int32),
)
highs.writeModel(out)
