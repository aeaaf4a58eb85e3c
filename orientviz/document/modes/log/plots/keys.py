"""Choosing plots by their keys."""

from collections.abc import Callable

from orientviz.document.modes.log.plots.attitude import MOTIONS
from orientviz.document.modes.log.state import CHANNEL, MOST_PLOTS, OVERLAID, PLOTS
from orientviz.tracks.loaded import LoadedLog
from orientviz.tracks.recording.contents import RateLoop

Keys = tuple[str, ...]
_PARTS = {
    name: tuple(f"{name}:{number + 1}" for number in range(count))
    for name, count in {"euler": 3, "rates": 3, "tilt": 2}.items()
}
_NEEDS: dict[str, Callable[[LoadedLog], object]] = {
    "error": lambda data: data.second,
    "motors": lambda data: data.flight.recording.contents.motors,
    "height": lambda data: data.flight.height,
    "acceleration": lambda data: data.flight.acceleration,
}


def channel_of(key: str) -> str | None:
    return key.partition(":")[2] if key.startswith((CHANNEL, OVERLAID)) else None


def channels_in(keys: Keys) -> list[str]:
    return [name for key in keys if (name := channel_of(key))]


def family_of(key: str) -> str:
    """The key in `PLOTS` of which it is a part, or else itself."""
    return next((name for name, parts in _PARTS.items() if key in parts), key)


def is_available(data: LoadedLog, key: str) -> bool:
    if (name := channel_of(key)) is not None:
        return name in data.flight.recording.contents.channels
    return family_of(key) in PLOTS and (key not in _NEEDS or bool(_NEEDS[key](data)))


def rate_loops(data: LoadedLog) -> dict[str, RateLoop]:
    """By axis. They are the vehicle's, so another track of its log has none."""
    loops = data.flight.recording.contents.rate_loops
    return {each.axis: each for each in loops if data.file.rides_with_imu(data.timeline.track)}


def plotted_channels(data: LoadedLog, keys: Keys) -> list[str]:
    """With those behind the plots of the motors and of the rate loops."""
    contents = data.flight.recording.contents
    names = [each.channel for each in contents.motors if "motors" in keys]
    for part, motion in zip(_PARTS["rates"], MOTIONS, strict=True):
        if (loop := rate_loops(data).get(motion)) and {part, "rates"} & set(keys):
            names += [loop.measured, loop.demanded]
    return [name for name in dict.fromkeys(names + channels_in(keys)) if name in contents.channels]


def opening_plots(data: LoadedLog) -> Keys:
    """The angles, and up to three more that best tell a flight."""
    more = [key for key in ("error", "motors", "height") if is_available(data, key)]
    one_plot_of_rates = not rate_loops(data)
    return ("euler", *more, *["rates"] * (len(more) < 2 and one_plot_of_rates))


def without(keys: Keys, closed: str) -> Keys:
    """Closing a plot of channels closes all that are in it."""
    kept, closing = list[str](), False
    for key in keys:
        closing = closed in (key, family_of(key)) or (closing and key.startswith(OVERLAID))
        if closed in _PARTS.get(key, ()):
            kept += [part for part in _PARTS[key] if part != closed]
        elif not closing:
            kept.append(key)
    return tuple(kept)


def toggled(keys: Keys, name: str) -> Keys:
    """Of a key in `PLOTS`. It joins them in their usual order, and is completed if it is a part."""
    if name in keys:
        return without(keys, name)
    rest, order = without(keys, name), list(PLOTS)
    earlier = order[: order.index(name)]
    at = max((n + 1 for n, key in enumerate(rest) if family_of(key) in earlier), default=0)
    return (*rest[:at], name, *rest[at:])[:MOST_PLOTS]


def with_channel(keys: Keys, name: str, *, overlaid: bool = False) -> Keys:
    """In a plot of its own, or in the last plot of channels."""
    keys = without_channel(keys, name)
    places = [at + 1 for at, key in enumerate(keys) if channel_of(key)]
    if overlaid and places:
        return (*keys[: places[-1]], OVERLAID + name, *keys[places[-1] :])[:MOST_PLOTS]
    return (*keys, CHANNEL + name)[:MOST_PLOTS]


def without_channel(keys: Keys, name: str) -> Keys:
    """The others in its plot stay."""
    kept, headless = [], False
    for key in keys:
        if channel_of(key) == name:
            headless = key.startswith(CHANNEL)
        else:
            kept.append(key.removeprefix("+") if headless else key)
            headless = False
    return tuple(kept)
