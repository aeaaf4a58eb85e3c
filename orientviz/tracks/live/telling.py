"""The state of a feed in words, for the window and the command line alike."""

from typing import TYPE_CHECKING, NamedTuple

from orientviz.tracks.live.feed import Feed

if TYPE_CHECKING:
    from orientviz.tracks.live.vehicles import Vehicles

_MOST_NAMED, _GONE_SECONDS = 4, 3.0
_UNANSWERED = (
    "does not answer: the link may be one-way, or the vehicle may heed only its own ground "
    "station, or only signed messages"
)


class Remedies(NamedTuple):
    """The window names its controls, and the command line its options."""

    ask: str
    choose: str


def notes(feed: Feed) -> list[str]:
    """How the stream is read."""
    if (vehicles := feed.decoder.vehicles) is None:
        return list(feed.decoder.text.notes)
    if (sender := vehicles.followed) is None:
        return []
    told = []
    if (asking := feed.asking) and asking.tries:
        told.append(f"asked {sender.title} for its attitude at {asking.rate:g} Hz")
        if asking.by_group:
            saved = ", which it saves in a parameter" * (sender.firmware in ("Plane", "Rover"))
            told.append(f"asked with REQUEST_DATA_STREAM too{saved}")
    if sender.message and feed.has_samples:
        time = "by arrival" if feed.by_arrival else "by its own clock"
        told.append(f"{sender.message} from {sender.title}, timed {time}")
    if sender.recent.is_tailsitter:
        told.append("a tailsitter: its hover view is turned to the aeroplane's axes")
    return told


def other_senders(vehicles: "Vehicles", remedies: Remedies) -> str:
    titles = [each.title for each in vehicles.others]
    return f"also heard: {_listed(titles)}, {remedies.choose}" if titles else ""


def why_no_attitude(feed: Feed, remedies: Remedies) -> str:
    decoder, link = feed.decoder, feed.link
    if decoder.vehicles:
        return _why_no_mavlink_attitude(feed, decoder.vehicles, remedies)
    if not decoder.bytes:
        if link.ended:
            return f"{link.name} was empty"
        if link.trouble:
            return f"{link.name}: {link.trouble}"
        return _joined(f"nothing has come from {link.name}", link.if_silent)
    if decoder.is_garbled:
        came = f"{decoder.bytes:,} bytes came, which are neither text nor MAVLink"
        return _joined(came, link.if_garbled)
    if not decoder.lines:
        return f"{decoder.bytes:,} bytes came, but no whole line"
    return decoder.text.complaint or "no line so far holds an attitude"


def _why_no_mavlink_attitude(feed: Feed, vehicles: "Vehicles", remedies: Remedies) -> str:
    from orientviz.tracks.live.vehicles.senders import name_of

    if (sender := vehicles.followed) is None:
        heard = f"MAVLink from {_listed([each.title for each in vehicles.senders.values()])}"
        if vehicles.chosen:
            return f"{heard}, but not from {name_of(vehicles.chosen)}"
        return f"{heard}, but " + ("no autopilot so far" if vehicles.others else "no attitude")
    heard = f"MAVLink from {name_of(sender.address)}, but no attitude"
    if sender.message:
        remedy = f"its {sender.message} holds no usable numbers"
    elif not feed.link.two_way:
        remedy = ""
    elif feed.elapsed - sender.heard > _GONE_SECONDS:
        remedy = "it has fallen silent"
    elif (asking := feed.asking) is None:
        remedy = remedies.ask
    elif asking.in_vain or (feed.ended and asking.tries):
        answer = "it answers, but sends none" if sender.answers else _UNANSWERED
        remedy = f"it has been asked, and {answer}"
    else:
        remedy = "asking for it" if sender.kind is not None else "it has sent no heartbeat"
    return _joined(heard, remedy, other_senders(vehicles, remedies))


def _joined(*parts: str) -> str:
    return "; ".join(filter(None, parts))


def _listed(titles: list[str]) -> str:
    more = f" and {len(titles) - _MOST_NAMED} more" * (len(titles) > _MOST_NAMED)
    return ", ".join(titles[:_MOST_NAMED]) + more
