"""Arrays to Plotly figures."""

from mcda.plots.projection import side_by_side

__all__ = ["side_by_side"]
