"""From a MARC record to what it says, as named, immutable values.

Everything here but the reading of the look-up tables is a pure function: it changes no argument,
and knows nothing of SQL or RDF. A fault that is worked round comes back beside the value.
"""
