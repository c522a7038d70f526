"""Numbers with their nouns."""


def counted(number: float, noun: str, plural: str | None = None) -> str:
    """A number with its noun, such as "1 set" or "2 sets". Give `plural` where adding an s is wrong."""
    if number != 1:
        noun = plural or f"{noun}s"
    return f"{number:,} {noun}"
