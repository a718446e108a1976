"""The poll's server side: its store, its routes and the student's page. It needs no Streamlit."""
