"""Applies the rules of `matching` to the stored mentions, and gives each thing its ID."""
