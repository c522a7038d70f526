"""The scan that looks at objects too, for the profile and for the kinds of set that depend on them."""
