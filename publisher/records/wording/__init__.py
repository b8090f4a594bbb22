"""What the words of a title show: the works that it lists, its numbering and its year."""
