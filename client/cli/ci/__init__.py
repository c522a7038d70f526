"""The checks of a pull request and of a commit, which the GitHub Action and the pre-commit hook run."""
