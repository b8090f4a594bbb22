"""Writes what records and stubs state. Which things they mention is left to `identifying`."""
