"""All the ways of starting another process. None outlives the process that started it.

`map_in_order` shares out the batches of a load or a dump. A `child.Child` works for the site, and
can be killed on its own. Both leave Ctrl-C to their parent, which then ends them.
`temporary_files` sees to it that a killed process leaves no file for ever.
"""

from publisher.processes.pool import fewer_collections, map_in_order

__all__ = ["fewer_collections", "map_in_order"]
