"""The 4XX tags that rules mention by name."""

SERIES_TAGS = ("410", "411")
# Those that lead to a series or a set, and that may give the date of their own volume.
WHOLE_TAGS = (*SERIES_TAGS, "461", "462")
TRANSLATED_AS = "453"
TRANSLATION_OF = "454"
SET = "461"
PIECE = "464"
TRANSLATION_TAGS = (TRANSLATED_AS, TRANSLATION_OF)
# Another edition in the same medium or in another, a reproduction, and what it reproduces.
EDITION_TAGS = ("451", "452", "455", "456")
SAME_WORK_TAGS = (*EDITION_TAGS, *TRANSLATION_TAGS)
BOUND_WITH_TAGS = ("481", "482")
