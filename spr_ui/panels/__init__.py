"""Groups of widgets that pages lay out."""
