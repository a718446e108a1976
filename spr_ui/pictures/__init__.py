"""What a page shows, as plain values. It needs NumPy and no Streamlit, so a browser can run it."""
