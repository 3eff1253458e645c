"""A script: a MATLAB file on standard input, its arrays as an npz on standard output."""

import io
import math
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import loadmat, whosmat

TOO_LARGE = 3


def _arrays(name: str, value: Any, most: int) -> Iterator[tuple[str, Any]]:
    if sparse.issparse(value):
        _check(math.prod(value.shape), most)
        value = value.toarray()
    if not isinstance(value, np.ndarray) or not value.size:
        return
    if value.dtype.names:
        for field in value.dtype.names if value.size == 1 else ():
            yield from _arrays(f"{name}.{field}", value[field].item(), most)
    elif value.dtype != object:
        yield name, value
    elif all(isinstance(cell, np.ndarray) and cell.dtype.kind == "U" and cell.size < 2 for cell in value.flat):
        yield name, np.array(["".join(cell.flat) for cell in value.flat])
    else:
        for i, cell in enumerate(value.flat[:100]):
            yield from _arrays(f"{name}{{{i + 1}}}", cell, most)


def _check(cells: int, most: int) -> None:
    if cells > most:
        print(cells, file=sys.stderr)
        sys.exit(TOO_LARGE)


def main() -> None:
    content, most = sys.stdin.buffer.read(), int(sys.argv[1])
    _check(sum(math.prod(shape) for _, shape, _ in whosmat(io.BytesIO(content))), most)
    variables = {name: value for name, value in loadmat(io.BytesIO(content)).items() if not name.startswith("__")}
    # The prefix keeps a variable named "file" from being taken for savez's own argument.
    arrays = {f"_{key}": array for name, value in variables.items() for key, array in _arrays(name, value, most)}
    _check(sum(array.size for array in arrays.values()), most)
    packed = io.BytesIO()
    np.savez(packed, **arrays)
    sys.stdout.buffer.write(packed.getbuffer())


if __name__ == "__main__":
    main()
