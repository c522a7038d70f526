"""The rules on what came in, or failed to: new subjects, copies, and whole named graphs."""
