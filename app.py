"""The dashboard's entry point: `streamlit run app.py`."""

from spr_ui.navigation import navigate

navigate().run()
