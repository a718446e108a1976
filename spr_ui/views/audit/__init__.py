"""The parts of `/audit`."""
