"""A reader for each syntax that is not read line by line. The table in `loader/syntaxes.py` names its module.

Each such module offers the two functions of `parsing.Reader`.
"""
