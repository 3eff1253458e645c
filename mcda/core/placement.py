"""How a fitted method places rows, held as plain arrays so that it can be saved."""

from dataclasses import dataclass

from mcda._typing import Array


@dataclass(frozen=True)
class Axes:
    """A linear projection: ``mean`` (p,) and ``components`` (k, p)."""

    mean: Array
    components: Array

    def __call__(self, X: Array) -> Array:
        return (X - self.mean) @ self.components.T
