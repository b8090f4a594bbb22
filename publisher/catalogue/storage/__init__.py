"""Connections, bulk writes, and what differs between SQLite and PostgreSQL in those."""
