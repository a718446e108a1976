"""The scenario, its link, and a visitor's state."""
