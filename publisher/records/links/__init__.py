"""4XX fields: what they say of their targets, what they mean, and the stubs that they give."""
