"""MARC in XML of any size, bare or wrapped by OAI-PMH or SRU.

`parser` reads a document with lxml. An XML parser must stop at the first error, so there
`recovery` takes over, and a damaged record does not cost those that follow. Both tell an
`envelope` what lies around the records, and give each record's element to `elements`.
"""
