"""The parameters of every page, the scenario and the address. No Streamlit."""
