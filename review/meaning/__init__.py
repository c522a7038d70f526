"""What each change does to the meaning of a term. How grave that is, the rules decide."""
