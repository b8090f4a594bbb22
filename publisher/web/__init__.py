"""The site. Any WSGI server can run `publisher.web:create_app()`."""

from publisher.web.app import create_app

__all__ = ["create_app"]
