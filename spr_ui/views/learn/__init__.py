"""The parts of `/learn`."""
