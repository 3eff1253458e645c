"""What Explore is showing, handed to each of its tabs."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import streamlit as st

from mcda.evaluation.study import Picture, Study
from mcda.export.thumbnails import data_url
from mcda.plots.projection import Look
from pages.parts.charts.components import thumbnails_of
from pages.parts.charts.panels import Panels
from pages.parts.data.picker import Picked
from pages.parts.shell.session import Settings, progress_bar, remembered


@dataclass(frozen=True)
class View:
    """``key`` changes whenever the study does. ``gamma`` is the slider's value, or None if it is tuned."""

    picked: Picked
    study: Study
    key: Hashable
    settings: Settings
    methods: list[str]
    gamma: float | None
    look: Look

    def parameters(self, method: str) -> dict[str, Any]:
        return {"gamma_scale": self.gamma} if method == "mcda" and self.gamma is not None else {}

    def key_of(self, method: str) -> Hashable:
        return self.key, method, *self.parameters(method).values()

    def picture(self, method: str, dims: int = 2) -> Picture | str:
        """The picture, or why there is none. Only MCDA's depends on the slider."""
        pictures = remembered("pictures", self.key, dict[Hashable, Picture | str])
        if (key := (self.key_of(method), dims)) not in pictures:
            if len(pictures) > 24:
                del pictures[next(iter(pictures))]
            with progress_bar("Fitting") as progress:
                pictures[key] = self.study.attempt(method, dims, progress=progress, **self.parameters(method))
        return pictures[key]

    @property
    def pictures(self) -> list[Picture]:
        return [picture for picture in map(self.picture, self.methods) if not isinstance(picture, str)]

    def choose_picture(self) -> Picture:
        """A control for the method that a tab looks into. All tabs share the choice."""
        by_key = {picture.method.key: picture for picture in self.pictures}
        default = "mcda" if "mcda" in by_key else next(iter(by_key))
        names = {key: picture.method.name for key, picture in by_key.items()}
        return by_key[
            self.settings.control(
                st.segmented_control, "focus", "Method", list(names), default=default, format_func=names.get
            )
        ]

    @cached_property
    def panels(self) -> Panels:
        return Panels(self.study, self.key, self.picked.settings.name)

    def thumbnail(self, row: int) -> str:
        """An image's small copy, as a data URL."""
        return data_url(thumbnails_of(self.study.data, self.picked.settings.name)[row])
