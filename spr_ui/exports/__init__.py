"""Files that a visitor takes away. Nothing here imports Streamlit."""
