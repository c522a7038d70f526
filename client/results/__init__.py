"""What the API returns for versions and overlaps."""
