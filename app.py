"""The dashboard's entry point: `streamlit run app.py`."""

from spr_ui.runtime.navigation import navigate

navigate().run()
