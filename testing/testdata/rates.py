#!/usr/bin/python3
"""Prints the reference rates of orthogonal_size_test.go, in percent at the 5% level.

The models and the tests are those of Subba Rao (2017), written here in NumPy with no code
from the library. Each line has a model, a length, and the rates of the orthogonal, Box-Pierce,
robust and block bootstrap tests of five lags.
"""
import numpy as np

SERIES, BOOTSTRAPPED, DRAWS = 20_000, 2_000, 199
LAGS, SHIFTS, BURN_IN = 5, 20, 200
CRITICAL = 11.0705  # of chi-square on five degrees of freedom
rng = np.random.default_rng(2017)


# A source returns an array with one row for each time and one column for each series.
def normal(n):
    return rng.standard_normal((n, SERIES))


def arch(a, n):
    u = normal(n + BURN_IN)
    for t in range(1, len(u)):
        u[t] *= np.sqrt(1 + a * u[t - 1] ** 2)
    return u[BURN_IN:]


def autoregress(a, e):
    y = e.copy()
    for t in range(1, len(y)):
        y[t] += a * y[t - 1]
    return y


def ar(a, n):
    return autoregress(a, normal(n + BURN_IN))[BURN_IN:]


def noncausal(a, source, n):
    e = source(n + BURN_IN + 1)
    return (autoregress(a, e)[:-1] - a / (1 - a * a) * e[1:])[BURN_IN:]


def x3(n):
    z = normal(n + 1)
    return z[1:] * z[:-1]


def x4(n):
    z = normal(n + 2)
    return z[1:-1] * z[:-2] * (z[:-2] + z[2:] + 1)


MODELS = {
    "Normal": normal,
    "t5": lambda n: rng.standard_t(5, (n, SERIES)),
    "X3": x3,
    "X4": x4,
    "X5": lambda n: arch(0.8, n),
    "X6": lambda n: abs(arch(0.8, n)) * noncausal(0.8, lambda m: normal(m) ** 2 - 1, n),
    "X7": lambda n: noncausal(-0.8, lambda m: noncausal(-0.6, lambda k: arch(0.5, k), m), n),
    "X8": lambda n: np.resize([1, 1, 1, 2, 3, 1, 1, 1, 1, 2, 4, 6], n)[:, None] * x3(n),
    "Y1": lambda n: ar(-0.2, n),
    "Y2": lambda n: ar(-0.2, n) * abs(arch(0.5, n)),
    "Y3": lambda n: ar(0.5, n) * abs(arch(0.5, n)),
}


def products(x):
    """Returns the sums of x_t x_{t-j}, with one row for each lag."""
    return np.array([np.einsum("ts,ts->s", x[j:], x[:-j]) for j in range(1, LAGS + 1)])


def orthogonal(x):
    n = len(x)
    phase = 2 * np.pi * np.outer(np.arange(1, SHIFTS + 1), np.arange(1, n + 1)) / n
    waves = np.vstack([np.cos(phase), np.sin(phase)])
    statistic = copies = 0
    for j in range(1, LAGS + 1):
        circular = x * np.roll(x, j, axis=0)
        statistic = statistic + circular.sum(axis=0) ** 2
        copies = copies + 2 * (waves @ circular) ** 2
    return 20 * (1 + (copies >= statistic).sum(axis=0)) <= 2 * SHIFTS + 1


def box_pierce(x):
    return len(x) * ((products(x) / (x * x).sum(axis=0)) ** 2).sum(axis=0) > CRITICAL


def robust(x):
    n = len(x)
    tau = products(x * x) / (n - np.arange(1, LAGS + 1))[:, None]
    return n * ((products(x) / n) ** 2 / tau).sum(axis=0) > CRITICAL


def block_bootstrap(x):
    n = len(x)
    size = int(2 * np.sqrt(n))
    rejected = []
    for series in x.T[:BOOTSTRAPPED].copy():
        blocks = np.lib.stride_tricks.sliding_window_view(series, size)
        joined = blocks[rng.integers(len(blocks), size=(DRAWS, -(-n // size)))].reshape(DRAWS, -1)[:, :n].T
        own = products(series[:, None])
        distances = ((products(joined - joined.mean(axis=0)) - own) ** 2).sum(axis=0)
        rejected.append(20 * (1 + (distances >= (own**2).sum()).sum()) <= DRAWS + 1)
    return rejected


for length in (100, 500):
    for name, model in MODELS.items():
        values = model(length)
        values = values - values.mean(axis=0)
        tests = (orthogonal, box_pierce, robust, block_bootstrap)
        print(name, length, *(f"{100 * np.mean(test(values)):.2f}" for test in tests), flush=True)
