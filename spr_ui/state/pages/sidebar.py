"""What the sidebar keeps beside the scenario."""

from spr_ui.state.parameters import EVERY_PAGE, option

# The controls that are open for P0 and P1, where the data itself does not say.
SOURCE = option("source", "", ("sliders", "upload"), EVERY_PAGE)
