"""Runs the R2RML mappings as SQL: the whole graph as a stream, or one resource."""
