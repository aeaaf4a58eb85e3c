"""Label text for Qt's rich text, with all that the user typed escaped."""

from html import escape

from orientviz.scene.text import Text


def rich_text(text: Text) -> str:
    parts = []
    for run in text:
        part = f"<i>{escape(run.text)}</i>" if run.italic else escape(run.text)
        parts.append(("{}", "<sup>{}</sup>", "<sub>{}</sub>")[run.script].format(part))
    return f"<span>{''.join(parts)}</span>"


def plain_tip(text: str) -> str:
    """A tooltip that shows this as it stands, wrapped. Qt guesses whether a bare one is markup."""
    return f"<p>{'<br>'.join(escape(text).splitlines())}</p>"
