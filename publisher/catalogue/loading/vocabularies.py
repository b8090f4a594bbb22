"""Keeps the database's copies of the look-up tables equal to those in use."""

from sqlalchemy import exists, select

from publisher.catalogue import schema
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue
from publisher.catalogue.storage.store import Store
from publisher.errors import CatalogueError
from publisher.records.tables import Tables


def refuse_to_forget_rules(store: Store, tables: Tables) -> None:
    """Raise an error if the library's own rules of withholding would give way to the defaults.

    A forgotten flag must not publish what they hide. To name another table is deliberate.
    """
    if tables.gives_withholding:
        return
    tags = sorted(set(store.values(select(schema.added_rule.c.tag))))
    if tags:
        raise CatalogueError(
            f"This catalogue withholds by rules of its own, on {', '.join(tags)}, and the default "
            "ones could publish what those hide. Name the folder of its withholding.tsv with "
            "--mappings, or with `mappings` in publisher.toml. To go back to the default rules, "
            "run `publisher mappings DIR`, and then `publisher rebuild --mappings DIR`."
        )


def copy_tables(load: Load) -> None:
    """Fill the copies, which a first load and a rebuild find empty."""
    store, tables = load.store, load.tables
    store.insert(schema.role, [code.role._asdict() for code in tables.function_codes.values()])
    store.insert(schema.element, [element._asdict() for element in tables.elements.values()])
    store.insert(schema.link_tag, [tag._asdict() for tag in tables.link_tags.values()])
    store.insert(schema.link_type, [type_._asdict() for type_ in tables.link_types.values()])
    store.insert(schema.term, [term._asdict() for term in tables.terms])
    added_rules = {(rule.tag, rule.subfield, rule.value) for rule in tables.added_withholding}
    rows = [{"tag": tag, "subfield": code, "value": value} for tag, code, value in added_rules]
    store.insert(schema.added_rule, rows)
    load.journal.has_changes = True


def drop_unused_roles(load: Load) -> None:
    """Delete the codes that the table lacks, once no record uses them."""
    for codes in load.stale.batches(Queue.ROLES):
        for code in set(codes) - load.tables.function_codes.keys():
            (is_used,) = load.store.values(
                select(exists().where(schema.contribution.c.role == code))
            )
            if not is_used:
                load.store.delete(schema.role.c.code, [code])
