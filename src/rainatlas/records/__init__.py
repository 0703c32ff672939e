"""From the files that users have to one form of record."""
