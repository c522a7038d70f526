"""Words for people: short names for IRIs, numbers in sentences, and suggestions for a misspelt name."""
