"""Keeps a SQLite catalogue safe when its file is replaced, removed, or out of a reader's hands.

    catalogue.db            the catalogue
    catalogue.db-wal        the write-ahead log: changes that are not yet in the file
    catalogue.db-shm        the log's index, which every process that has the file open shares
    catalogue.db-journal    in place of those two, during a first load
    catalogue.db-owner      ours: which file the others were made for

"Journal" stands for the log or the -journal, whichever is there.

Nothing here may open the catalogue or the index but through SQLite. Closing any descriptor of a
file drops every lock that SQLite holds on it in this process.
"""
