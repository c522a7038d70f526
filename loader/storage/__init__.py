"""Folders of Parquet files: their manifests, and the DuckDB that queries them."""
