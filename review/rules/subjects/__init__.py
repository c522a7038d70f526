"""The rules on subjects as a whole."""
