"""The catalogue in SQL: its schema, loading, and what it can be asked."""
