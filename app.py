"""The dashboard's entry point: `streamlit run app.py`.

Streamlit imports this file once, to find the server in `app`. It then runs the file as `__main__`
each time that it draws a page.
"""

import streamlit as st

if __name__ == "__main__":
    from spr_ui.compat.resuming import rerun_on_reconnecting
    from spr_ui.runtime.navigation import navigate

    page = navigate()
    rerun_on_reconnecting()
    page.run()
else:
    from spr_ui.runtime.environment import complete_environment

    complete_environment()  # before anything is imported that reads a setting
    from spr_ui.server.assembly import lifespan, middleware, routes

    app = st.App(__file__, routes=routes(), middleware=middleware(), lifespan=lifespan)
