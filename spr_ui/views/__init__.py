"""A folder for each page, with what only that page uses."""
