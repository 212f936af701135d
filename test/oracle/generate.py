"""Writes vectors.json from the float64 oracle. Run it from this folder: python3 generate.py"""

import json

import numpy as np

import oracle

rng = np.random.default_rng(2)
# carriers, antennas, users, length, signal power, noise power, spread of the gains in dB
CASES = [
    (1, 16, 4, 1, 1, 0.1, 0),
    (1, 1, 1, 1, 1, 0.2, 0),
    (3, 5, 1, 2, 1, 0.05, 0),
    (2, 7, 3, 5, 2.5, 0.3, 0),
    (6, 8, 4, 1, 1, 0.1, 0),
    (5, 7, 3, 1, 1, 0.1, 6),
    (1, 33, 17, 1, 1, 0.1, 0),
    (2, 13, 6, 3, 0.5, 0.02, 6),
    (1, 14, 5, 19, 1, 0.1, 0),
    (1, 6, 6, 1, 1, 0.2, 0),
    (1, 5, 7, 2, 1, 0.5, 0),
    (2, 21, 3, 8, 1, 0.001, 0),
]


def gaussian(power, *shape):
    return np.sqrt(power / 2) * (rng.standard_normal(shape) + 1j * rng.standard_normal(shape))


def short(values):
    return [float(f"{value:.6g}") for value in values.ravel()]


def planes(values):
    return {"shape": values.shape, "re": short(values.real), "im": short(values.imag)}


def case(carriers, antennas, users, length, ex, n0, spread_db):
    H = np.round(gaussian(1 / antennas, carriers, antennas, users) * 10 ** (np.linspace(-1, 1, users) * spread_db / 40), 4)
    x = np.sqrt(ex) * rng.choice(oracle.qam(16), (carriers, users, length))
    y = np.round(H @ x + gaussian(n0, carriers, antennas, length), 4)
    outputs = {"mrc": oracle.mrc(H, y, n0, ex), "lmmse": oracle.lmmse(H, y, n0, ex)}
    if users <= antennas:
        outputs["zf"] = oracle.zf(H, y, n0, ex)
    # On a few antennas AMP may run away, and rounding errors with it, so those cases stop early.
    iterations = 20 if antennas >= 13 and not spread_db else 4
    outputs["mmse-amp"] = oracle.mmse_amp(H, y, iterations, ex)
    outputs["nope"] = oracle.nope(H, y, iterations)
    outputs["nope-robust"] = oracle.nope_robust(H, y, iterations)
    expected = {name: {"estimate": planes(z), "variance": short(variance)} for name, (z, variance) in outputs.items()}
    return {"channel": planes(H), "signal": planes(y), "signalPower": ex, "noisePower": n0, "iterations": iterations, "expected": expected}


with open("vectors.json", "w") as file:
    file.write("[\n" + ",\n".join(json.dumps(case(*sizes), separators=(",", ":")) for sizes in CASES) + "\n]\n")
