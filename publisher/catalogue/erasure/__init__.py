"""Purging: `names` finds what is meant, `extent` what goes with it, and `removal` deletes it.

`remains` then says what is left, and `purge` takes these steps in order.
"""
