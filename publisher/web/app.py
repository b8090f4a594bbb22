"""Puts the site together."""

from flask import Flask
from jinja2 import FileSystemLoader

from publisher.settings import Settings
from publisher.web import (
    branding,
    changes,
    dumps,
    errors,
    finding,
    home,
    languages,
    protocol,
    resources,
    sitemaps,
    sparql,
    wording,
)
from publisher.web.site import Site


def create_app(settings: Settings | None = None) -> Flask:
    """The site as a WSGI application. Settings default to the environment and publisher.toml."""
    site = Site(settings or Settings.read())
    app = Flask("publisher", static_folder=None)
    app.extensions["publisher"] = site
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    app.jinja_loader = FileSystemLoader(site.folders)
    app.jinja_env.globals["settings"] = site.settings
    for part in (protocol, languages, wording, branding, errors):
        part.install(app, site)
    for routes in (home, finding, changes, sitemaps, sparql, dumps, resources):
        app.register_blueprint(routes.blueprint)
    return app
