"""The dashboard's entry point: `streamlit run app.py`."""

from spr_ui.display import reported
from spr_ui.navigation import navigate

with reported():
    navigate().run()
