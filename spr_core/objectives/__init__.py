"""Each divergence, and how it is maximised."""
