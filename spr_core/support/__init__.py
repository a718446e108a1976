"""Errors, checks, limits and other plumbing that knows nothing of privacy."""
