"""UNIMARC authority records and INTERMARC musical uniform titles."""
