"""What a graph does with the statements that its versions keep."""
