"""A short Python script that draws the same pictures again."""

from collections.abc import Mapping, Sequence
from pprint import pformat
from typing import Any

from mcda.evaluation.study import Picture, Study

_TEMPLATE = '''"""Draws the pictures from MCDA Explorer again. Run it beside the data, or pass the data's path."""

import sys

import mcda
from mcda.evaluation import Study
from mcda.plots import side_by_side
{imports}
path = sys.argv[1] if len(sys.argv) > 1 else {path}
data = mcda.load(path{options})
study = Study(data{study})
pictures = [
{pictures}
]
for picture in pictures:
    print(picture.method.name, "held-out accuracy:", picture.accuracy)
side_by_side(study, pictures).write_html("pictures.html")
'''


def reproducing_script(
    study: Study,
    pictures: Sequence[Picture],
    path: str | list[str],
    options: Mapping[str, Any],
    *,
    sample: bool,
) -> str:
    """``path`` is a sample's key if ``sample``. Every piece of users' text goes in through ``repr``."""

    def arguments(values: Mapping[str, Any]) -> str:
        return "".join(f", {key}={pformat(value, width=100, compact=True)}" for key, value in values.items())

    settings: dict[str, Any] = {"standardise": study.standardise, "hold_out": bool(study.held.any())}
    if study.classes is not None:
        settings["classes"] = list(study.classes)
    return _TEMPLATE.format(
        imports="from mcda.samples import SAMPLES\n" if sample else "",
        path=f"SAMPLES[{path!r}].path" if sample else pformat(path, width=100, compact=True),
        options=arguments(options),
        study=arguments(settings),
        pictures="\n".join(f"    study.picture({p.method.key!r}{arguments(p.fit.parameters)})," for p in pictures),
    )
