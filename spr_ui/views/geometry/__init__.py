"""The parts of `/geometry`."""
