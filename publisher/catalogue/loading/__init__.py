"""From the records that were read to a whole catalogue, in one transaction.

Start at transaction.py, which lists the stages in order.
The glossary in CONTRIBUTING.md defines heading, citation, claim, placement and stub.
"""
