"""Character sets: telling which one some bytes are in, decoding them, and cleaning the text."""
