"""The rules by which claims are one work, and one expression of it. docs/works.md states them."""
