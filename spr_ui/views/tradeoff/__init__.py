"""The parts of `/tradeoff`."""
