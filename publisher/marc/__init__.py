"""Bytes to records: reading files, harvesting servers, and the form in which a record is kept."""
