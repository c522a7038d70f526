"""The rules. Each file of a subpackage holds one subclass of `Edit`, which `finder` finds by itself."""
