"""The rules on the constraints of SHACL."""
