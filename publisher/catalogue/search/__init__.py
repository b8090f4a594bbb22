"""Search terms, their index, the ranking of hits, and the A-Z lists."""
