"""The ways to choose P0 and P1. `catalogue.py` lists them."""
