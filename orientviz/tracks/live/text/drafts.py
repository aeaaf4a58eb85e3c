"""What the user may choose among to correct a reading, and the layout that each choice leads to."""

from dataclasses import replace
from typing import TypeVar

from orientviz.notation.forms import FORMS, Form
from orientviz.tracks.live.text import TextReader
from orientviz.tracks.live.text.layout import SENSOR_ROLES, Layout
from orientviz.tracks.live.text.learning import learn
from orientviz.tracks.live.text.naming import is_part
from orientviz.tracks.live.text.splitting import Kind, Place
from orientviz.tracks.live.text.survey import Table
from orientviz.tracks.live.text.timing import clock_at

T = TypeVar("T")
_LINES, _MOST_PLACES = 300, 200


class Drafts:
    """`kinds` and `places` give each its title, of which no two are alike."""

    def __init__(self, reader: TextReader) -> None:
        self._survey = reader.survey(_LINES)
        kinds = reader.kinds
        newest = self._survey.newest
        self.kinds = _distinct(
            {
                k: " ".join(newest[k].text.split())[:60] if k in newest else " ".join(k.names)
                for k in kinds
            }
        )
        places = [Place(kind, at) for kind in kinds for at in range(len(kind.names))]
        self.places = _distinct(
            {each: _part_first(reader.title(*each)) for each in places[:_MOST_PLACES]}
        )

    def following(self, kind: Kind | None, rate: float | None = None) -> Layout | None:
        """How lines of this kind alone would be read, or else a start at it."""
        if kind is None:
            return None
        found = (
            learn(self._survey, [kind], None, rate, ended=False)
            if kind in self._survey.counts
            else None
        )
        if layout := found if found is None or isinstance(found, Layout) else found.guess:
            return layout
        form = FORMS["quat:wxyz" if len(kind.names) == 4 else "euler:zyx:body"]
        return Layout(form, self._from(Place(kind, 0), form.size), rate=rate)

    def in_form(self, layout: Layout, form: Form | None) -> Layout:
        """The same numbers, in the order of the line, or as many from there on as it takes."""
        known = list(self.places)
        used = sorted((each for each in layout.places if each in known), key=known.index)
        size = form.size if form else len(SENSOR_ROLES)
        places: tuple[Place | None, ...] = tuple(used)
        if len(used) != size:
            start = used[0] if used else known[0]
            wanted = form.size if form else 6
            start = start._replace(at=max(min(start.at, len(start.kind.names) - wanted), 0))
            places = (*self._from(start, wanted), *(None,) * (size - wanted))
        if form and layout.form and layout.form.family.angles and not form.system:
            form = form.in_unit(layout.form.degrees)
        return replace(layout, form=form, places=places, as_paste=False)

    def timed_by(self, layout: Layout, place: Place | None) -> Layout:
        if place is None or place.kind not in self._survey.counts:
            return replace(layout, time=(), clock=None)
        clock = clock_at(Table(self._survey, [place.kind], whole=True), place)
        return replace(layout, time=(place,), clock=clock, rate=None)

    def _from(self, start: Place, count: int) -> tuple[Place | None, ...]:
        known = list(self.places)
        after = known[known.index(start) :] if start in known else []
        return (*after, *(None,) * count)[:count]


def _part_first(title: str) -> str:
    """So that "Quaternion 1" and "Quaternion 2" still differ in a narrow list."""
    stem, _, part = title.partition(" (")[0].rpartition(" ")
    if stem == "number":
        return f"#{part}"
    return f"{part} of {stem}" if stem and (part.isdigit() or is_part(part)) else title


def _distinct(titles: dict[T, str]) -> dict[T, str]:
    found: dict[T, str] = {}
    for key, title in titles.items():
        found[key] = f"{title} ({len(found) + 1})" if title in found.values() else title
    return found
