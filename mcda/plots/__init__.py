"""Results to figures: Plotly's for screens, and Matplotlib's for paper."""

from mcda.plots.paper import paper_figure, save_figure
from mcda.plots.projection import Look, side_by_side

__all__ = ["Look", "paper_figure", "save_figure", "side_by_side"]
