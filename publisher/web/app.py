"""Puts the site together."""

from flask import Flask
from jinja2 import FileSystemLoader

from publisher.settings import Settings
from publisher.web import branding, errors, languages, middleware, sparql, template_functions
from publisher.web.site import Site
from publisher.web.sparql.cache import Cache
from publisher.web.sparql.pool import Pool
from publisher.web.views import browse, changes, dumps, home, model, resources, search, sitemaps


def create_app(settings: Settings | None = None) -> Flask:
    """Return the site as a WSGI application.

    Settings default to the environment and publisher.toml.
    """
    site = Site(settings or Settings.read())
    app = Flask("publisher", static_folder=None)
    app.extensions["publisher"] = site
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    app.jinja_loader = FileSystemLoader(site.folders)
    middleware.install(app, site)
    languages.install(app, site)
    template_functions.install(app, site)
    branding.install(app, site)
    errors.install(app)
    app.extensions["sparql"] = Pool()
    app.extensions["cache"] = Cache(site)
    for view in (home, model, search, browse, changes, sitemaps, sparql, dumps, resources):
        app.register_blueprint(view.blueprint)
    return app
