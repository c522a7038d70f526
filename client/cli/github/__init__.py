"""The check of a pull request, as the GitHub Action runs it."""
