"""Supervised projections for scikit-learn: MCDA (harmonic-mean LDA) and the methods it is compared with."""

from typing import TYPE_CHECKING, Any

from mcda import features
from mcda.errors import InputError, NotApplicableError
from mcda.methods.classic import LDA, NLDA, PCA
from mcda.methods.generalised import OCM, OLDA, RLDA, ULDA
from mcda.methods.harmonic import MCDA
from mcda.methods.harmonic_cv import MCDACV
from mcda.methods.multilabel import MDDM, MLDA, MLLS, MLSI
from mcda.methods.trace import MMC, OLSLDA, SDPLDA, TraceRatio

if TYPE_CHECKING:
    from mcda.io.dataset import Dataset
    from mcda.loading import load
    from mcda.model import Model, load_model

__version__ = "0.1.0"
__all__ = [
    "LDA",
    "MCDA",
    "MCDACV",
    "MDDM",
    "MLDA",
    "MLLS",
    "MLSI",
    "MMC",
    "NLDA",
    "OCM",
    "OLDA",
    "OLSLDA",
    "PCA",
    "RLDA",
    "SDPLDA",
    "ULDA",
    "Dataset",
    "InputError",
    "Model",
    "NotApplicableError",
    "TraceRatio",
    "features",
    "load",
    "load_model",
]

# The readers bring Pillow and Arrow, which someone who only wants an estimator should not wait for.
_LAZY = {"Dataset": "io.dataset", "load": "loading", "Model": "model", "load_model": "model"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'mcda' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(f"mcda.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
