"""Shows a graph to others: the HTML report, pictures, tables, VoID and SHACL."""
