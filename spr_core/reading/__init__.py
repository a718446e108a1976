"""From a file as people save it to two distributions. docs/input.md gives the rules."""
