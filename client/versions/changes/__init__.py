"""What changed between stored versions: in one step, in all, and to one subject."""
