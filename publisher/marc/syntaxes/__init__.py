"""A reader for each syntax of MARC. Each turns chunks of bytes into raw records."""
