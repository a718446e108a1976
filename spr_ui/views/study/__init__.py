"""The parts of `/test`."""
