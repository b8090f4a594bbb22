"""The works that a bibliographic record holds: their names, kinds and creators."""
