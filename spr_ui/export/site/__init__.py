"""Write the demo site, with the solver or without it."""
