"""The commands, gathered under `publisher`."""

import click

from publisher.cli import agents, checking, erasing, loading, publishing, serving, status, works
from publisher.cli.command import Group


@click.group(cls=Group, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="unimarc-publisher", message="publisher %(version)s")
def publisher() -> None:
    """Publish a UNIMARC catalogue as IFLA LRM linked data, with a site to read it on.

    \b
    Try:  publisher demo
    Then: publisher load export.mrc && publisher serve
    """


# The help lists them in this order, which is that in which a newcomer needs them.
for command in (
    serving.demo,
    loading.load,
    loading.harvest,
    publishing.export,
    serving.serve,
    checking.check,
    status.status,
    works.works,
    agents.agents,
    erasing.purge,
    publishing.mappings,
    loading.upgrade,
    loading.rebuild,
):
    publisher.add_command(command)
