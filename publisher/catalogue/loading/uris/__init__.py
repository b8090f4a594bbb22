"""Keeps each URI on the thing that it names, by one rule.

Before a record's statements go, `memory` notes what it mentioned, and a portrait of each of those
things. A URI is then given only to what resembles its portrait. When a thing disappears,
`succession` looks for its like among what those records mention now.
"""
