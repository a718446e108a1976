"""Hypotheses, the sorted alphabet and randomized response."""
