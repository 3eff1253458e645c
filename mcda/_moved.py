"""Modules and names that have moved. Programs and pickles that use an old one find the same objects under it."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each old module, and the modules that now hold its names. All are below ``mcda``.
MOVED = {
    "core.threads": ["_threads"],
    "data.infer.bounds": ["data.infer.values.bounds"],
    "data.infer.column_signs": ["data.infer.signs.column_signs"],
    "data.infer.feature_choice": ["data.infer.columns.feature_choice"],
    "data.infer.groups": ["data.infer.columns.groups"],
    "data.infer.header": ["data.infer.tables.header"],
    "data.infer.header_lines": ["data.infer.tables.header_lines"],
    "data.infer.hints": ["data.infer.tables.hints"],
    "data.infer.joins": ["data.infer.classes.joins"],
    "data.infer.label_choice": ["data.infer.classes.label_choice"],
    "data.infer.labels": ["data.infer.classes.labels"],
    "data.infer.layout": ["data.infer.tables.layout"],
    "data.infer.leaks": ["data.infer.columns.leaks"],
    "data.infer.lists": ["data.infer.values.lists"],
    "data.infer.margins": ["data.infer.tables.trimming"],
    "data.infer.metadata": ["data.infer.columns.metadata"],
    "data.infer.missing_values": ["data.infer.values.missing_values"],
    "data.infer.named_arrays": ["data.infer.tables.named_arrays"],
    "data.infer.numbers": ["data.infer.values.numbers"],
    "data.infer.orientation": ["data.infer.tables.orientation"],
    "data.infer.roles": ["data.infer.columns.roles"],
    "data.infer.suggestions": ["data.infer.columns.suggestions"],
    "evaluation.atlas": ["evaluation.label_map"],
    "evaluation.doubts": ["_legacy.doubts"],
    "evaluation.evidence": ["_legacy.evidence"],
    "evaluation.insight": ["_legacy.insight"],
    "export.csv_files": ["_legacy.csv_files"],
    "export.script": ["_legacy.script"],
    "export.thumbnails": ["data.images.thumbnails"],
    "exports": ["_legacy.csv_files"],
    "features.extractors": ["features.registry", "features.extractor", "data.images.extraction"],
    "io": [],
    "io.arrays": ["data.formats.numpy_arrays", "data.formats.matlab"],
    "io.atomic": ["_atomic"],
    "io.cells": ["data.cells"],
    "io.dataset": ["data.dataset", "data.checks", "_duplicates"],
    "io.delimited": ["data.formats.delimited"],
    "io.encoding": ["data.encoding"],
    "io.files": ["data.input_files"],
    "io.formats": ["data.formats.registry", "data.reader"],
    "io.images": ["data.images.decoding"],
    "io.joining": ["data.infer.classes.joins"],
    "io.labels": ["data.infer.classes.labels"],
    "io.layout": ["data.infer.tables.layout"],
    "io.limits": ["limits"],
    "io.matlab_worker": ["data.formats.matlab_worker"],
    "io.model_file": ["export.model_file"],
    "io.naming": ["data.images.folders"],
    "io.numbers": ["data.infer.values.numbers"],
    "io.options": ["data.options"],
    "io.roles": ["data.infer.signs.column_signs", "data.infer.columns.leaks", "data.vocabulary"],
    "io.sources": ["data.sources"],
    "io.table": ["data.table"],
    "io.tabular": ["data.infer.table_dataset"],
    "io.variables": ["data.infer.tables.named_arrays"],
    "io.weka": ["data.formats.arff"],
    "io.workbooks": ["data.formats.excel", "data.formats.parquet"],
    "loading": ["data.loading", "data.reader"],
    "model": ["export.model"],
    "moments": ["core.moments"],
    "neighbours": ["core.neighbours"],
    "objective": ["core.objective"],
    "scatter": ["core.scatter"],
    "script": ["_legacy.script"],
    "solvers": ["core.solvers"],
    "splits": ["core.splits"],
    "training": ["core.training"],
}

# Names that left a module which is still there, and where each is now.
RENAMED = {
    "core.cross_fit": {
        **{name: f"_legacy.cross_fit.{name}" for name in ("CrossFit", "cross_fit", "choose_kernel")},
        "RIDGES": "core.kernel_choice.RIDGES",
    },
    "core.odds": {"distances_out_of_fold": "_legacy.cross_fit.distances_out_of_fold"},
    "core.placement": {"Odds": "core.placement.CentroidSoftmax", "Curved": "core.placement.NonlinearTransform"},
    "core.scores": {"Tally": "core.scores.ClusteredScore"},
    "cli.flags": {name: f"_legacy.cli.{name}" for name in ("load_input", "reader_of")},
    "data.checks": {name: f"_duplicates.{name}" for name in ("row_digests", "is_coarse")},
    "data.images.folders": {"in_class_folders": "_legacy.reading.in_class_folders"},
    "data.infer.columns.feature_choice": {"category_names": "data.table.category_names"},
    "data.infer.classes.joins": {
        "read_groups": "_legacy.reading.read_groups",
        "noted_groups": "data.infer.columns.groups.noted_groups",
    },
    "data.loading": {"Reader": "data.reader.Reader", "Files": "data.input_files.Files"},
    "evaluation": {"audit": "_legacy.doubts.audit"},
    "evaluation.assessment": {
        "own_signal": "evaluation.significance.permutation_test",
        "rival_explanations": "evaluation.significance.confounder_tests",
        "told_by_batch": "evaluation.significance.accuracy_from_batch",
    },
    "evaluation.cautions": {
        "batch_accuracy": "evaluation.significance.batch_accuracy",
        "cautions_about": "_legacy.evidence.cautions_about",
        "has_named_groups": "_legacy.evidence.has_named_groups",
        "follow_each_other": "evaluation.hidden_groups.resemble_the_row_above",
        "have_twins": "evaluation.hidden_groups.has_near_duplicates",
        "in_clumps": "evaluation.hidden_groups.has_hidden_groups",
    },
    "evaluation.label_map": {"Atlas": "evaluation.label_map.LabelMap"},
    "plots.charts": {n: f"_legacy.charts.{n}" for n in ("permutation_histogram", "top_features", "tuning_curve")},
    "plots.teaching": {name: f"_legacy.charts.{name}" for name in ("null_sizes", "two_means")},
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
        keep_old_names(module.__name__)


def submodule(package: str, name: str) -> Any:
    """An old name of ``package``, or an old module reached as an attribute, as ``mcda.scatter`` could be."""
    short = package.removeprefix("mcda.")
    for home in (short, *MOVED.get(short, ())):
        if name in RENAMED.get(home, ()):
            module, _, new = RENAMED[home][name].rpartition(".")
            return getattr(import_module(f"mcda.{module}"), new)
    if f"{package}.{name}".removeprefix("mcda.") not in MOVED:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")


def keep_old_names(module: str) -> None:
    """Let a module answer to the names that it once had."""
    vars(sys.modules[module])["__getattr__"] = partial(submodule, module)


sys.meta_path.append(_OldPaths())
