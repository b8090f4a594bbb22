"""The rules by which two mentions are one agent, concept, target or work.

Everything here is a function from values to values. Nothing reads a database.
The glossary in CONTRIBUTING.md defines heading, citation, claim, placement and stub.
"""
