import numpy as np
from numpy.typing import ArrayLike

from mcda._typing import Array


def grey_batch(images: ArrayLike, least: int) -> Array:
    """``images`` as (n, H, W) floats, checked. 8-bit images are scaled to 0..1."""
    batch = np.asarray(images)
    if batch.ndim != 3 or min(batch.shape[1:]) < least:
        raise ValueError(
            f"Expected grey images of shape (n, H, W), at least {least} pixels each way, not {batch.shape}. "
            "For one image, pass image[None]."
        )
    if batch.dtype.kind != "f":
        return batch / (255 if batch.dtype == np.uint8 else 1)
    if not np.isfinite(batch.sum()):
        raise ValueError("The images hold NaN or infinity. Replace those pixels first.")
    return batch
