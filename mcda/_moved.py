"""Modules that have moved. Programs and pickles that name an old path find the same objects under it."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each old module, and the modules that now hold its names. All are below ``mcda``.
MOVED = {
    "exports": ["export.csv_files"],
    "features.extractors": ["features.registry", "features.extractor", "data.images.extraction"],
    "io": [],
    "io.arrays": ["data.formats.numpy_arrays", "data.formats.matlab"],
    "io.atomic": ["_atomic"],
    "io.cells": ["data.cells"],
    "io.dataset": ["data.dataset", "data.checks"],
    "io.delimited": ["data.formats.delimited"],
    "io.encoding": ["data.encoding"],
    "io.files": ["data.input_files"],
    "io.formats": ["data.formats.registry", "data.reader"],
    "io.images": ["data.images.decoding"],
    "io.joining": ["data.infer.joins"],
    "io.labels": ["data.infer.labels"],
    "io.layout": ["data.infer.layout"],
    "io.limits": ["limits"],
    "io.matlab_worker": ["data.formats.matlab_worker"],
    "io.model_file": ["export.model_file"],
    "io.naming": ["data.images.folders"],
    "io.numbers": ["data.infer.numbers"],
    "io.options": ["data.options"],
    "io.roles": ["data.infer.column_signs", "data.infer.leaks", "data.vocabulary"],
    "io.sources": ["data.sources"],
    "io.table": ["data.table"],
    "io.tabular": ["data.infer.table_dataset"],
    "io.variables": ["data.infer.named_arrays"],
    "io.weka": ["data.formats.arff"],
    "io.workbooks": ["data.formats.excel", "data.formats.parquet"],
    "loading": ["data.loading", "data.reader"],
    "model": ["export.model"],
    "moments": ["core.moments"],
    "neighbours": ["core.neighbours"],
    "objective": ["core.objective"],
    "scatter": ["core.scatter"],
    "script": ["export.script"],
    "solvers": ["core.solvers"],
    "splits": ["core.splits"],
    "training": ["core.training"],
}


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        return ModuleSpec(name, self, is_package=not MOVED[old]) if package == "mcda" and old in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        homes = [import_module(f"mcda.{new}") for new in MOVED[module.__name__.removeprefix("mcda.")]]
        if len(homes) == 1:
            sys.modules[module.__name__] = homes[0]
            return
        for home in reversed(homes):
            vars(module).update({name: value for name, value in vars(home).items() if not name.startswith("__")})
        vars(module)["__getattr__"] = lambda name: submodule(module.__name__, name)


def submodule(package: str, name: str) -> Any:
    """An old module reached as an attribute, as ``mcda.scatter`` could be after ``import mcda``."""
    if f"{package}.{name}".removeprefix("mcda.") not in MOVED:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")


sys.meta_path.append(_OldPaths())
