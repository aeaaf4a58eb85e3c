"""The options that say how to read a log, shared by the commands that take one."""

import argparse

from orientviz.tracks.source import Options


def add_log_options(parser: argparse._ActionsContainer, prefix: str = "") -> None:
    for name, metavar, told in (
        ("track", "NAME", "which of a log's attitudes; `orientviz log` lists them"),
        ("columns", "A,B,C", "a table's attitude columns, by name or number from 1"),
        ("time", "COLUMN", "a table's time column, or none"),
        ("time-unit", "UNIT", "s, ms, us or ns"),
    ):
        parser.add_argument(f"--{prefix}{name}", metavar=metavar, help=told)


def log_options(arguments: argparse.Namespace, prefix: str = "") -> Options:
    track, columns, *rest = (
        getattr(arguments, prefix + name)
        for name in ("track", "columns", "source", "time", "time_unit", "axes")
    )
    return Options(track, tuple(columns.split(",")) if columns else None, *rest)
