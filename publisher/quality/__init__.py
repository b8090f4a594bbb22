"""The cataloguing rules and their report."""
