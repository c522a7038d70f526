"""A reader for each syntax that is not read line by line. The table in `loader/syntaxes.py` names its module.

Each such module offers the functions of `parsing.Reader`, and turns a document into N-Quads for the scanner.
"""
