"""A blueprint for each kind of page."""
