"""Everything that Numba compiles. Nothing here checks its arguments."""
