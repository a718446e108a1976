"""An objective from a typed convex function of t."""
