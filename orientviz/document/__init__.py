"""The one immutable state of what is shown, and its edits."""
