"""Bibliographic records. `description.describe` reads one whole, through the other modules."""
