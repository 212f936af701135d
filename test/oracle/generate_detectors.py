"""Writes detectors.json, for lama, ep and demap, in float64. Run it from this folder: python3 generate_detectors.py"""

import json

import numpy as np
from scipy.special import logsumexp

import oracle

rng = np.random.default_rng(3)
# modulation, carriers, antennas, users, length, signal power, noise power, spread of the gains in dB
CASES = [
    ("qpsk", 1, 24, 13, 1, 1, 0.2, 0),
    ("bpsk", 2, 9, 5, 2, 1, 0.4, 0),
    ("8psk", 1, 17, 3, 5, 2.5, 0.2, 6),
    ("16qam", 3, 13, 4, 1, 0.5, 0.02, 10),
    ("64qam", 1, 19, 6, 1, 1, 0.01, 0),
    ("256qam", 2, 7, 1, 3, 1, 0.004, 0),
    ("1024qam", 1, 15, 2, 1, 1, 0.001, 0),
]


def points_of(modulation):
    """Unit power, in the order of the labels."""
    if modulation == "bpsk":
        return np.array([1, -1], complex)
    if modulation == "8psk":
        around = np.arange(8)
        return np.exp(2j * np.pi * np.argsort(around ^ (around >> 1)) / 8)
    return oracle.qam(4 if modulation == "qpsk" else int(modulation[:-3]))


def llr(z, variance, points, pool):
    width = int(np.log2(len(points)))
    scores = -abs(z[..., None] - points) ** 2 / variance[..., None]
    ones = [(np.arange(len(points)) >> bit) & 1 == 1 for bit in reversed(range(width))]
    return np.stack([pool(scores[..., one], axis=-1) - pool(scores[..., ~one], axis=-1) for one in ones], -1)


def normal(power, *shape):
    return rng.normal(0, np.sqrt(power / 2), (*shape, 2)) @ [1, 1j]


def digits(values):
    return [float(f"{value:.7g}") for value in values.ravel()]


def stored(values):
    return {"shape": values.shape, "re": digits(values.real), "im": digits(values.imag)}


def case(modulation, carriers, antennas, users, length, ex, n0, spread_db):
    unit, amplitude = points_of(modulation), np.sqrt(ex)
    H = np.round(normal(1 / antennas, carriers, antennas, users) * np.logspace(0, spread_db / 20, users), 4)
    y = np.round(amplitude * H @ rng.choice(unit, (carriers, users, length)) + normal(n0, carriers, antennas, length), 4)
    # The oracle's ep takes one column of unit power.
    columns = [oracle.ep(H, y[..., [t]] / amplitude, n0 / ex, 10, unit) for t in range(length)]
    estimates, variances = (np.concatenate(parts, -1) for parts in zip(*columns))
    outputs = {"lama": oracle.lama(H, y, 6, amplitude * unit), "ep": (amplitude * estimates, ex * variances.mean(-1, keepdims=True))}
    expected = {name: {"estimate": stored(z), "variance": digits(variance)} for name, (z, variance) in outputs.items()}
    ratios = {method: digits(llr(*outputs["ep"], amplitude * unit, pool)) for method, pool in [("exact", logsumexp), ("max-log", np.max)]}
    frame = {"channel": stored(H), "signal": stored(y), "modulation": modulation, "signalPower": ex, "noisePower": n0}
    return {**frame, "expected": expected, "llr": ratios}


with open("detectors.json", "w") as file:
    file.write("[\n" + ",\n".join(json.dumps(case(*sizes), separators=(",", ":")) for sizes in CASES) + "\n]\n")
