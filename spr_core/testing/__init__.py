"""The test on n reports: its power, the n that it needs, and its decision."""
