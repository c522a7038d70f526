"""The archive: every version's triples in one Parquet file. Reads it, writes it, queries it and exports it."""
