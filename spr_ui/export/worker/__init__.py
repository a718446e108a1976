"""What runs in the site's worker, where there is NumPy and no Streamlit."""
