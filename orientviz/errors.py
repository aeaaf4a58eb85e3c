"""The one error that callers catch."""


class OrientvizError(ValueError):
    """Input that cannot be used. The message names the cause and, where there is one, the fix."""


class ExplainedError(OrientvizError):
    """An error with a few words to stand for it where a panel has no room for the rest."""

    def __init__(self, message: str, brief: str = "") -> None:
        super().__init__(message)
        self.brief = brief


def briefly(error: OrientvizError) -> str:
    return error.brief if isinstance(error, ExplainedError) else str(error)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def blanked(text: str) -> str:
    """With a space for each character that cannot be printed."""
    return "".join(c if c.isprintable() else " " for c in text)


def quoted(text: str, limit: int = 40) -> str:
    """Users' text for a message: on one line, short, and free of control characters."""
    shown = blanked(text[:limit]).strip()
    return f"'{shown}…'" if len(text) > limit else f"'{shown}'"
