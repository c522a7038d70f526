"""The rules on many values that changed without a fault that can be named."""
