"""Decides what becomes of each record that was read, and stores those that changed."""
