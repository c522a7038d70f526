"""What every package shares: errors, progress, ragged arrays, compiled kernels, threads and property names."""
