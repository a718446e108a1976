"""The parts of `/data`."""
