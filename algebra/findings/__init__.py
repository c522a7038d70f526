"""The edits between two versions, each said once, with how likely it is to break a user's queries.

`review.find_edits` is the way in. docs/findings.md has the rules and their thresholds.
"""
