"""Text that is fit for a terminal."""


def safe(text: str) -> str:
    """Spell out control and invisible characters, so that a message cannot drive the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
