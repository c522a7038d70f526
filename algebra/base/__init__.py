"""Basics that every package uses: errors, progress, ragged arrays, compiled kernels, threads and property names."""
