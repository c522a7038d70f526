"""What changed between two versions, in a form that does not judge it. The rules read nothing else."""
