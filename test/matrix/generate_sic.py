"""Writes sic.json: ordered MMSE-SIC of QPSK in float64, on a shrinking channel matrix."""

import json
from pathlib import Path

import numpy as np

K, B, U, T, N0 = 3, 6, 5, 2, 0.1
rng = np.random.default_rng(1)
gaussian = lambda *shape: (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)
decide = lambda z: (np.sign(z.real) + 1j * np.sign(z.imag)) / np.sqrt(2)
channel = np.round(gaussian(K, B, U) / np.sqrt(B), 3)
signal = np.round(channel @ decide(gaussian(K, U, T)) + np.sqrt(N0) * gaussian(K, B, T), 3)

estimate, variance = np.zeros((K, U, T), complex), np.zeros((K, U))
for k in range(K):
    y, left = signal[k], list(range(U))
    while left:
        H = channel[k][:, left]
        W = np.linalg.solve(H.conj().T @ H + N0 * np.eye(len(left)), H.conj().T)
        bias = np.diag(W @ H).real
        best = bias.argmax()
        user = left.pop(best)
        estimate[k, user], variance[k, user] = W[best] @ y / bias[best], 1 / bias[best] - 1
        y = y - np.outer(H[:, best], decide(estimate[k, user]))

flat = lambda a: np.round(a, 7).ravel().tolist()
planes = lambda a: {"shape": a.shape, "re": flat(a.real), "im": flat(a.imag)}
arrays = {"channel": planes(channel), "signal": planes(signal), "estimate": planes(estimate)}
Path(__file__).with_name("sic.json").write_text(json.dumps({**arrays, "variance": flat(variance), "noisePower": N0}))
