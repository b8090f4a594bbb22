"""Why records share a work or an agent, and the curators' corrections of both."""
