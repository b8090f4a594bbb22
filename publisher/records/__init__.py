"""From a MARC record to what it says. Pure functions, which know nothing of SQL or RDF."""
