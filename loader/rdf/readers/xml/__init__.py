"""What `rdf_xml` reads with: a whole parser in Python, and the test of whether a text can do without it."""
