"""The cache, the queue and the server."""
