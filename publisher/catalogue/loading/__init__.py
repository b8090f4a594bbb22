"""From records read to a settled catalogue, in one transaction."""
