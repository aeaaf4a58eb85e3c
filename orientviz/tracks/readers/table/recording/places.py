"""Finding, by their names, the columns that say where an attitude's body is."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import islice

import numpy as np

from orientviz.tracks.readers.table.columns.groups import (
    ANGLE_WORDS,
    MATRIX_WORDS,
    ROTATION_WORDS,
    Columns,
    Group,
    Kind,
)
from orientviz.tracks.readers.table.columns.names import Family, Quantity
from orientviz.tracks.readers.table.recording.units import METRES, Units, spellings_of
from orientviz.tracks.readers.table.roles import Roles
from orientviz.tracks.readers.table.spelling import BLANKS, is_number

Body = frozenset[str]
"""The words of a name that say whose it is, as "left" and "hand"."""

_PLACE_WORDS = {"pos", "position", "positions", "loc", "location", "xyz", "coord", "coordinates"}
_SHIFT_WORDS = {"trans", "transl", "translation", "translations", "tvec"}
_INITIALS = {"p", "t"}  # which also stand for pressure and torque
_FRAME_WORDS = {"ned", "enu", "nwu"}
_NOBODY = {
    *_PLACE_WORDS, *_SHIFT_WORDS, *_INITIALS, *_FRAME_WORDS, *ROTATION_WORDS, *ANGLE_WORDS,
    *MATRIX_WORDS, "local", "world", "global", "wxyz", "xyzw", "qvec", "o",
}  # fmt: skip
_OF_THE_VEHICLE = {
    "imu", "ins", "ahrs", "est", "estimate", "estimated", "state", "body", "base", "vehicle",
    "drone", "uav", "robot", "aircraft", "plane", "osd", "filtered", "fused", "ekf", "actual",
    "current", "motion", "device",
}  # fmt: skip
_OF_A_FIX = {
    *_OF_THE_VEHICLE, *_PLACE_WORDS, "gps", "gnss", "fix", "global", "geodetic", "geod", "wgs",
    "84", "decimal", "dd", "field", "e", "7", "0", "data",
}  # fmt: skip
_FROM_THE_START = {"takeoff", "relative", "rel", "agl"}
_OF_AN_ALTITUDE = {
    *_OF_A_FIX, *_FROM_THE_START, "above", "sea", "level", "sealevel", "msl", "amsl", "asl", "baro",
    "barometric", "ellipsoid", "ellipsoidal",
}  # fmt: skip
_LATITUDE, _LONGITUDE = {"lat", "latitude"}, {"lon", "lng", "long", "longitude"}
_ALTITUDE = {"alt", "altitude", "height"}
_UNIT_WORDS = spellings_of({*METRES, "°", "rad"})
_COMPASS = ({"north", "northing", "pn", "n"}, {"east", "easting", "pe", "e"})
_DOWN, _UP = {"down", "pd", "d"}, {"up", "u"}


class Layout(Enum):
    XYZ = auto()  # along the world's own axes
    TRANSLATION = auto()  # likewise, but of a pose that is inverted if its rotation is
    LEVEL = auto()  # x and y alone
    NED = auto()
    ENU = auto()
    NWU = auto()
    FIX = auto()  # latitude, longitude, and an altitude or None
    ALTITUDE = auto()


@dataclass(frozen=True)
class Place:
    layout: Layout
    columns: Columns
    plain: bool = True  # False where the numbers must show that they are no sensor's

    @property
    def present(self) -> list[int]:
        return [at for at in self.columns if at is not None]


def body_of(words: Iterable[str]) -> Body:
    return frozenset(words) - _NOBODY - _UNIT_WORDS


class Places:
    def __init__(self, roles: Roles, units: Units) -> None:
        self._roles, self._units = roles, units
        groups = filter(self._may_be_attitude, (*roles.groups, *roles.others))
        self._taken = {at for each in groups for at in each.present}
        self._taken |= {at for each in (*roles.gyros, *roles.accelerometers) for at in each.columns}
        self._taken |= set(roles.clock.columns if roles.clock else ())

    def _may_be_attitude(self, group: Group) -> bool:
        """A position x, y, z and a velocity u, v, w have the names of a quaternion between them."""
        if group.kind is not Kind.QUATERNION or group.stem:
            return True
        lengths = np.linalg.norm(self._roles.sheet.first_numbers(group.present), axis=1)
        return bool(np.mean(np.abs(lengths - 1) > 0.1) < 0.5)

    def of(self, group: Group) -> list[Place]:
        """Best first. The vehicle's are not a gimbal's, a setpoint's or one body's of many."""
        found = [*self._by_shape(group), *self._by_name(body_of(group.stem))]
        if self._is_the_vehicle(group):
            found += self._of_the_system()
            for body in self._families:
                if body <= _OF_THE_VEHICLE and not (body and body_of(group.stem)):
                    found += [each for each in self._by_name(body) if each.plain]
            found += self._geographic(_OF_A_FIX | set(group.stem))
        elif own := body_of(group.stem):
            found += self._geographic(_OF_A_FIX | own, own)
        return [each for each in dict.fromkeys(found) if self._are_free(each, group)][:4]

    def is_from_the_start(self, altitude: int) -> bool:
        return not _FROM_THE_START.isdisjoint(self._roles.names.parsed[altitude].words)

    def _are_free(self, place: Place, group: Group) -> bool:
        free = self._taken.union(group.present).isdisjoint(place.present)
        return free and all(map(self._may_hold_numbers, place.present))

    def _may_hold_numbers(self, column: int) -> bool:
        cells = [cell for cell in self._roles.sheet.first_cells(column) if cell not in BLANKS]
        return column < len(self._roles.sheet.names) and (not cells or any(map(is_number, cells)))

    def _is_the_vehicle(self, group: Group) -> bool:
        bodies = self._main_bodies or self._bodies(self._all_groups)
        own = body_of(group.stem)
        if group.is_setpoint or (group.is_secondary and self._main_bodies):
            return False
        return own <= _OF_THE_VEHICLE or bodies <= {own}

    @property
    def _all_groups(self) -> list[Group]:
        return self._roles.others or self._roles.groups

    @cached_property
    def _main_bodies(self) -> set[Body]:
        return self._bodies(each for each in self._all_groups if not each.is_secondary)

    @staticmethod
    def _bodies(groups: Iterable[Group]) -> set[Body]:
        return {body_of(each.stem) for each in groups}

    def _by_shape(self, group: Group) -> list[Place]:
        columns, names = group.present, self._roles.names
        if group.name == "TUM":
            return [Place(Layout.TRANSLATION, (1, 2, 3), plain=names.parsed[1].words == ("tx",))]
        if len(columns) == 9:
            # The fourth column of a 3×4 or 4×4 pose, listed by rows or by columns.
            across, down = columns[1] - columns[0], columns[3] - columns[0]
            if {across, down} == {1, 4} and columns[8] - columns[0] == 10:
                shift = tuple(at + across for at in columns[2::3])
                if len({names.parsed[at].stem for at in shift if at < len(names.parsed)}) in (1, 3):
                    return [Place(Layout.TRANSLATION, shift)]
        if len(columns) == 4 and not {"pose", "poses"}.isdisjoint(names.parsed[columns[0]].stem):
            seven = [each.only("0123456") for each in names.families if len(each.parts) == 7]
            return [Place(Layout.XYZ, each[:3], False) for each in seven if each[3:] == columns]
        return []

    def _of_the_system(self) -> list[Place]:
        names, wanted = self._roles.sheet.names, self._units.system.position
        whole = wanted and all(name in names for name in wanted)
        return [Place(Layout.XYZ, tuple(map(names.index, wanted)))] if whole else []

    @cached_property
    def _families(self) -> dict[Body, list[Family]]:
        """Those that may be a position of a body that has an attitude, or of the vehicle."""
        words = {word for each in self._all_groups + self._roles.groups for word in each.stem}
        words |= _NOBODY | _OF_THE_VEHICLE | _UNIT_WORDS
        found = defaultdict(list)
        for family in self._roles.names.families:
            if words.issuperset(family.stem):
                found[body_of(family.stem)].append(family)
        return dict(found)

    def _by_name(self, body: Body) -> list[Place]:
        found = filter(None, map(self._place_in, self._families.get(body, ())))
        return sorted(found, key=lambda each: (len(each.columns) < 3, not each.plain))

    def _place_in(self, family: Family) -> Place | None:
        named = family.has(_PLACE_WORDS | _SHIFT_WORDS)
        listed = named or (family.has(_INITIALS) and self._roles.sheet.from_lists)
        columns = self._xyz(family) or (family.only("012", "123") if listed else ())
        columns = columns or (family.only("xy") if named else ())
        if not columns or family.quantity not in (Quantity.ANY, Quantity.OTHER):
            return None
        units = set(map(self._units.of, columns))
        in_lengths = units <= METRES.keys()
        if not in_lengths and (units != {""} or family.quantity is Quantity.OTHER):
            return None
        # "rx" is an angle, "mx" a magnetometer, and "Tx" beside "Fx" a torque.
        kinds = (ROTATION_WORDS | ANGLE_WORDS | MATRIX_WORDS | {"o"}) - {"t", "pose", "transform"}
        if not (named or in_lengths) and (family.has(kinds) or self._is_torque(family)):
            return None
        frame = next((word for word in family.stem if word in _FRAME_WORDS), "")
        layout = Layout.TRANSLATION if family.has({*_SHIFT_WORDS, "t"}) else Layout.XYZ
        if len(columns) == 2:
            return None if frame else Place(Layout.LEVEL, columns)
        plain = named or in_lengths
        return Place(Layout[frame.upper()] if frame else layout, columns, plain)

    def _xyz(self, family: Family) -> tuple[int, ...]:
        """Where the names come again, a position is known only by leading a quaternion."""
        free = [[at for at in family.parts.get(c, ()) if at not in self._taken] for c in "xyz"]
        if not all(free):
            return ()
        leads = 3 < family.parts.get("w", [0])[0] - free[2][0] < 7
        return tuple(each[0] for each in free) if leads or max(map(len, free)) == 1 else ()

    def _is_torque(self, family: Family) -> bool:
        force = tuple("f" if word == "t" else word for word in family.stem)
        forces = (each for each in self._roles.names.families if each.stem == force)
        return force != family.stem and any(each.only("xyz") for each in forces)

    def _geographic(self, allowed: set[str], needed: Body = frozenset()) -> list[Place]:
        def named(words: set[str], others: set[str] = allowed) -> list[int]:
            rests = ((at, set(parsed[at].words) - words) for at in self._hinted if has(at, words))
            return [at for at, rest in rests if rest >= needed and rest <= others | _UNIT_WORDS]

        def has(column: int, words: set[str]) -> bool:
            return not words.isdisjoint(parsed[column].words)

        def lengths(words: set[str]) -> list[int]:
            """A bare letter is a direction only beside a word for position."""
            return [
                at
                for at in named(words, allowed - {"e"} | _FRAME_WORDS | {"p", "local"})
                if has(at, {word for word in words if len(word) > 1} | _PLACE_WORDS | {"p"})
                and self._units.of(at) in (*METRES, "")
            ]

        parsed, found = self._roles.names.parsed, []
        north, east = map(lengths, _COMPASS)
        altitudes = self._altitudes(named(_ALTITUDE, allowed | _OF_AN_ALTITUDE))
        if north and east and (down := lengths(_DOWN)):
            found.append(Place(Layout.NED, (north[0], east[0], down[0])))
        elif north and east and (up := lengths(_UP) or altitudes):
            found.append(Place(Layout.ENU, (east[0], north[0], up[0])))
        latitudes, longitudes = named(_LATITUDE), named(_LONGITUDE)
        if latitudes and longitudes:
            longitude = min(longitudes, key=lambda at: abs(at - latitudes[0]))
            found.append(Place(Layout.FIX, (latitudes[0], longitude, next(iter(altitudes), None))))
        # Alone, a height with no unit may be that of a picture or a person.
        alone = [at for at in altitudes if self._units.of(at) or not has(at, {"height"})]
        return found + [Place(Layout.ALTITUDE, (at,)) for at in alone[:1]]

    @cached_property
    def _hinted(self) -> list[int]:
        words = _LATITUDE.union(_LONGITUDE, _ALTITUDE, *_COMPASS, _DOWN, _UP)
        return list(filter(self._may_hold_numbers, islice(self._roles.names.having(words), 200)))

    def _altitudes(self, columns: list[int]) -> list[int]:
        """Best first: with a unit, above the start, and not above ground that rises and falls."""
        units, parsed = self._units, self._roles.names.parsed
        allowed = (*METRES, "") if units.system.altitudes else tuple(METRES)
        return sorted(
            (at for at in columns if units.of(at) in allowed),
            key=lambda at: (
                not units.of(at),
                "agl" in parsed[at].words,
                not self.is_from_the_start(at),
            ),
        )
