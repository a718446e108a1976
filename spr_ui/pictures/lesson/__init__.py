"""The lesson and its exercises."""
