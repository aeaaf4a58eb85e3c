"""What a log holds beside its attitudes, all on one clock.

A reader fills in `contents.Contents`, in the file's own stamps. `clocked.Recording` puts that on
the log's clock for everything else, which therefore knows no format.
"""
