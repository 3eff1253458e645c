"""Supervised projections for scikit-learn: MCDA (harmonic-mean LDA) and the methods it is compared with."""

from typing import TYPE_CHECKING, Any

from mcda import _moved, features
from mcda.errors import InputError, NotApplicableError
from mcda.methods.classic import LDA, NLDA, PCA
from mcda.methods.generalised import OCM, OLDA, RLDA, ULDA
from mcda.methods.harmonic import MCDA
from mcda.methods.harmonic_cv import MCDACV
from mcda.methods.honest_map import MCDAMap
from mcda.methods.kernel import KernelMCDA
from mcda.methods.multilabel import MDDM, MLDA, MLLS, MLSI
from mcda.methods.peers import PLSDA, TSNE
from mcda.methods.trace import MMC, OLSLDA, SDPLDA, TraceRatio

if TYPE_CHECKING:
    from mcda.data.dataset import Dataset
    from mcda.data.loading import load
    from mcda.export.model import Model, load_model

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
    "PLSDA",
    "RLDA",
    "SDPLDA",
    "TSNE",
    "ULDA",
    "Dataset",
    "InputError",
    "KernelMCDA",
    "MCDAMap",
    "Model",
    "NotApplicableError",
    "TraceRatio",
    "features",
    "load",
    "load_model",
]

# The readers bring Pillow and Arrow, which someone who only wants an estimator should not wait for.
_LAZY = {"Dataset": "data.dataset", "load": "data.loading", "Model": "export.model", "load_model": "export.model"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        return _moved.submodule("mcda", name)
    from importlib import import_module

    return getattr(import_module(f"mcda.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
