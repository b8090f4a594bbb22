"""Subject headings: their parts, what their numbers name, and the agents and works among them."""
