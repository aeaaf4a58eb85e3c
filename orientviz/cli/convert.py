"""`orientviz convert`."""

import argparse
import json
from contextlib import suppress

from orientviz.cli.arguments import new_parser, print_notes, text_of
from orientviz.errors import OrientvizError
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS, form_named
from orientviz.notation.numbers import tidy
from orientviz.notation.reader import read_text
from orientviz.notation.writer import every_form, plain_text
from orientviz.rotation import Rotation


def parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {f.base:<17}{f.meaning}" for f in FORMS.values() if not f.convention)
    result = new_parser(
        "convert",
        "Write a rotation in another form, or with no --to in every form.",
        f"forms:\n{listing}\n"
        "  euler:zyx:body   angles in the order of the turns; any of the 12 sequences,\n"
        "                   about body-fixed (body) or space-fixed (space) axes\n\n"
        "Angles are in degrees unless the form ends in :rad. Add :inverse for the opposite\n"
        "rotation.\n\nexample:\n"
        "  orientviz convert '35 20 25' --from euler:zyx:body --to quat:xyzw",
    )
    add = result.add_argument
    add("text", metavar="TEXT", nargs="+", help="the numbers, or - for standard input")
    add("--from", dest="source", metavar="FORM", help="how TEXT is written")
    add("--to", dest="target", metavar="FORM", help="how to write the result")
    add("--nearest", action="store_true", help="take the rotation nearest to a bad matrix")
    add("--json", action="store_true", help="print JSON, at full precision")
    return result


def run(arguments: argparse.Namespace) -> int:
    source, target = (
        None if name is None else form_named(name) for name in (arguments.source, arguments.target)
    )
    reading = read_text(text_of(" ".join(arguments.text)), source, nearest=arguments.nearest)
    rotation, notes = reading.entry.rotation, list(reading.notes)
    report: dict[str, object] = {"from": reading.entry.form.name}
    if target is None:
        report["forms"], text = _all_values(rotation), every_form(rotation)
    else:
        result = Entry.of(rotation, target)
        notes += _lock_notes(result)
        report |= {"to": target.name, "values": result.values}
        text = plain_text(result, tidy)
    print_notes(notes)
    print(json.dumps(report | {"notes": notes}) if arguments.json else text)
    return 0


def _all_values(rotation: Rotation) -> dict[str, list[float] | None]:
    values: dict[str, list[float] | None] = {form.name: None for form in FORMS.values()}
    for form in FORMS.values():
        with suppress(OrientvizError):
            values[form.name] = form.write(rotation).tolist()
    return values


def _lock_notes(result: Entry) -> list[str]:
    convention = result.form.convention
    if convention is None:
        return []
    described = result.rotation.inverse() if result.form.inverse else result.rotation
    distance = described.lock_distance(axes=convention.axes, fixed=convention.fixed, degrees=True)
    if distance > 0.1:
        return []
    where = f"{distance:.2g}° from" if distance else "at"
    return [f"{where} gimbal lock, where only the sum or difference of the outer angles counts"]
