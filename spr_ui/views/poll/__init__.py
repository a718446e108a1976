"""The parts of /poll."""
