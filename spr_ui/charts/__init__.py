"""Pure functions from results to Plotly figures. Nothing here imports Streamlit.

The names listed here are public. Submodules may change between releases.
"""

from spr_ui.charts.notebook import curve_figure, heatmap_figure, partition_figure, region_figure

__all__ = ["curve_figure", "heatmap_figure", "partition_figure", "region_figure"]
