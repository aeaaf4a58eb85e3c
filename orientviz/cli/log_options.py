"""The options that say how to read a log, shared by the commands that take one."""

import argparse

from orientviz.tracks.source import Options


def add_log_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--track", metavar="NAME", help="which of a log's attitudes; `orientviz log` lists them")
    add("--columns", metavar="A,B,C", help="a table's attitude columns, by name or number from 1")
    add("--time", metavar="COLUMN", help="a table's time column, or none")
    add("--time-unit", metavar="UNIT", help="s, ms, us or ns")


def log_options(arguments: argparse.Namespace) -> Options:
    columns = tuple(arguments.columns.split(",")) if arguments.columns else None
    return Options(
        arguments.track,
        columns,
        arguments.source,
        arguments.time,
        arguments.time_unit,
        arguments.axes,
    )
