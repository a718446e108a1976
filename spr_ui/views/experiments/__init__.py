"""The parts of `/experiments`."""
