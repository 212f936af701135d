"""Prints, as JSON, every plain numeric array in the given files as NumPy, SciPy and h5py read it."""
import json
import os
import sys

import h5py
import numpy as np
import scipy.io


def from_scipy(name, value):
    if not isinstance(value, np.ndarray):
        return
    if value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from from_scipy(f"{name}.{field}", value[field].item())
    elif value.dtype.kind in "biufc":
        yield name, value


def from_hdf5(prefix, group):
    for key in group:
        if key.startswith("#") or not isinstance(group.get(key, getlink=True), h5py.HardLink):
            continue
        node = group[key]
        if isinstance(node, h5py.Group):
            if "MATLAB_sparse" not in node.attrs:
                yield from from_hdf5(f"{prefix}{key}.", node)
        elif node.attrs.get("MATLAB_class", b"cell") not in (b"cell", b"char"):
            value = node[()]
            if "MATLAB_empty" in node.attrs:
                yield prefix + key, np.zeros(value)
            else:
                yield prefix + key, (value["real"] + 1j * value["imag"] if value.dtype.names else value).T


def from_npz(archive):
    for name in archive:
        try:
            value = archive[name]
        except ValueError:  # pickled
            continue
        if isinstance(value, np.ndarray) and value.dtype.kind in "biufc" and value.dtype.char not in "gG":
            yield name, value


def arrays(path):
    stem, extension = os.path.splitext(os.path.basename(path))
    if extension == ".npy":
        return [(stem, np.load(path))]
    if extension == ".npz":
        return from_npz(np.load(path))
    if h5py.is_hdf5(path):
        return from_hdf5("", h5py.File(path, "r"))
    loaded = scipy.io.loadmat(path)
    return [pair for name in loaded if not name.startswith("__") for pair in from_scipy(name, loaded[name])]


def describe(path):
    def planes(value):
        flat = value.astype(complex).ravel()
        return {"shape": value.shape, "re": flat.real.tolist(), "im": flat.imag.tolist()}

    return {name: planes(value) for name, value in arrays(path)}


if __name__ == "__main__":
    json.dump([describe(path) for path in sys.argv[1:]], sys.stdout)
