"""What a SPARQL worker needs. Nothing here imports the site or the catalogue, so it starts fast."""
