"""The web server around the pages: further routes, middleware and start-up."""
