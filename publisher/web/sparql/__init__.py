"""The SPARQL endpoint: read-only and bounded, on the embedded store or on an outside one."""

from publisher.web.sparql.routes import blueprint

__all__ = ["blueprint"]
