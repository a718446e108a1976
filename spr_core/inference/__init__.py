"""Studies: how many people to ask, and what their reports say."""
