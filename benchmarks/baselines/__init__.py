"""What a competent user would write without kglattice.

Each baseline imports its own libraries, so that its process is not charged for those of the others.
"""
