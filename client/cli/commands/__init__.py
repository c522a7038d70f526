"""The commands and their options, a module for each subject. A command's docstring is its help."""
