"""Every menu action, as data."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Protocol

from PySide6.QtCore import SignalInstance
from PySide6.QtGui import QKeySequence

from orientviz.assets import resource
from orientviz.document.camera import STANDARD_VIEWS
from orientviz.document.modes import MODES
from orientviz.document.state import DIGITS_RANGE
from orientviz.rotation import Rotation
from orientviz.ui.files.scenes import SceneFiles
from orientviz.ui.model import Model
from orientviz.ui.modes import MODE_CONTROLS
from orientviz.ui.shell.docks import Docks
from orientviz.ui.shell.extra_docks import ExtraDocks
from orientviz.ui.shell.presentation import Presentation
from orientviz.ui.theme import THEMES, Theme

Keys = QKeySequence.StandardKey


class Host(Protocol):
    """What commands need of the main window."""

    model: Model
    docks: Docks
    theme: Theme
    files: SceneFiles
    extras: ExtraDocks
    presentation: Presentation

    def connect_live(self) -> None: ...
    def paste(self) -> None: ...
    def diagnose(self) -> None: ...
    def export(self) -> None: ...
    def export_report(self) -> None: ...
    def rename(self) -> None: ...
    def save_view(self) -> None: ...
    def copy_view(self) -> None: ...
    def show_help(self) -> None: ...
    def close(self) -> bool: ...


@dataclass(frozen=True)
class Command:
    menu: str  # such as "&View/&Theme"
    text: str
    tip: str
    run: Callable[[Host], object]
    shortcut: str | Keys = ""
    checked: Callable[[Host], bool] | None = None
    enabled_by: Callable[[Host], SignalInstance] | None = None  # disabled until it says so
    toolbar: bool = False
    short: str = ""  # for the toolbar
    starts_group: bool = False


def _reset(host: Host) -> None:
    host.model.orient("reset", host.model.orientation.with_angles((0.0, 0.0, 0.0)))


def _invert(host: Host) -> None:
    now = host.model.orientation
    host.model.orient("invert", now.turned_to(now.rotation.inverse()))


def _randomise(host: Host) -> None:
    host.model.orient("random", host.model.orientation.turned_to(Rotation.random()))


def _look_from(name: str, host: Host) -> None:
    host.model.look(camera=host.model.document.view.camera.standard(name))


def _switch_projection(host: Host) -> None:
    camera = host.model.document.view.camera
    host.model.look(camera=replace(camera, perspective=not camera.perspective))


def _view_choice(menu: str, text: str, tip: str, shortcut: str = "", **choice: Any) -> Command:
    ((name, value),) = choice.items()
    return Command(
        menu,
        text,
        tip,
        lambda host: host.model.look(**choice),
        shortcut,
        checked=lambda host: getattr(host.model.document.view, name) == value,
    )


def _theme_choice(name: str) -> Command:
    return Command(
        "&View/&Theme",
        name.capitalize(),
        f"Use the {name} colours",
        lambda host: host.theme.choose(name),
        checked=lambda host: host.theme.choice == name,
    )


def _extra_dock(title: str, tip: str, shortcut: str) -> Command:
    return Command(
        "&View",
        title,
        tip,
        lambda host: host.extras.toggle(title),
        shortcut,
        lambda host: host.extras.shown(title),
        starts_group=title == "More forms",
    )


CAMERA_MENU, PANELS_MENU, LESSONS_MENU = "&View/&Camera", "&View/&Panels", "&Lessons"
COMMANDS = (
    Command(
        "&File",
        "&New",
        "Start again from the opening scene",
        lambda host: host.files.new(),
        "Ctrl+N",
    ),
    Command(
        "&File",
        "&Open…",
        "Open a log, a scene, a figure that carries one, or a mesh",
        lambda host: host.files.choose_and_open(),
        "Ctrl+O",
        toolbar=True,
    ),
    Command(
        "&File",
        "Open sa&mple",
        "A short simulated flight",
        lambda host: host.files.open(resource("simulated-flight.csv")),
    ),
    Command(
        "&File",
        "Close &log",
        "Keep the attitude, and let the log go",
        lambda host: host.files.close_log(),
    ),
    Command(
        "&File",
        "Connec&t…",
        "Watch a live sensor or vehicle on UDP, TCP or a serial port",
        lambda host: host.connect_live(),
        "Ctrl+L",
    ),
    Command("&File", "&Save", "Save the scene", lambda host: host.files.save(), "Ctrl+S"),
    Command(
        "&File",
        "Save &as…",
        "Save the scene under another name",
        lambda host: host.files.save_as(),
        "Ctrl+Shift+S",
    ),
    Command(
        "&File",
        "&Export…",
        "Export a figure, an animation or a log's report",
        lambda host: host.export(),
        "Ctrl+E",
        toolbar=True,
        starts_group=True,
    ),
    Command(
        "&File",
        "Export re&port…",
        "Write one web page that tells the open log, with its findings and their plots",
        lambda host: host.export_report(),
        "Ctrl+Shift+E",
    ),
    Command(
        "&File",
        "Save &view as PNG…",
        "Save the 3D view with its labels",
        lambda host: host.save_view(),
        "Ctrl+Shift+P",
    ),
    Command(
        "&File",
        "&Copy view",
        "Copy the 3D view as an image",
        lambda host: host.copy_view(),
        "Ctrl+Shift+C",
    ),
    Command(
        "&File", "&Quit", "Close orientviz", lambda host: host.close(), "Ctrl+Q", starts_group=True
    ),
    Command(
        "&Edit",
        "&Undo",
        "Take back the last change",
        lambda host: host.model.history.undo(),
        Keys.Undo,
        enabled_by=lambda host: host.model.history.canUndoChanged,
        starts_group=True,
        toolbar=True,
    ),
    Command(
        "&Edit",
        "&Redo",
        "Make the change again",
        lambda host: host.model.history.redo(),
        Keys.Redo,
        enabled_by=lambda host: host.model.history.canRedoChanged,
        toolbar=True,
    ),
    Command(
        "&Edit",
        "&Paste",
        "Read a rotation from the clipboard, in any layout",
        lambda host: host.paste(),
        Keys.Paste,
        toolbar=True,
        starts_group=True,
    ),
    Command(
        "&Edit",
        "&Why do these differ?…",
        "Explain a mismatch between two rotations",
        lambda host: host.diagnose(),
        "Ctrl+D",
        toolbar=True,
        short="Diagnose",
    ),
    Command(
        "&Edit",
        "R&eset",
        "Align the object with the reference",
        _reset,
        "Ctrl+R",
        toolbar=True,
        starts_group=True,
    ),
    Command("&Edit", "&Invert", "Take the opposite rotation", _invert, "Ctrl+I", toolbar=True),
    Command(
        "&Edit",
        "Ran&dom",
        "Take a uniformly random rotation",
        _randomise,
        "Ctrl+Shift+R",
        toolbar=True,
    ),
    Command(
        "&Edit",
        "Re&name frames and axes…",
        "Your own names in the picture",
        lambda host: host.rename(),
        "F2",
        starts_group=True,
    ),
    Command(
        "&Edit",
        "Reset &label positions",
        "Let dragged labels find their own places again",
        lambda host: host.model.change(
            "reset labels", labelling=replace(host.model.document.labelling, offsets={})
        ),
    ),
    *(
        _view_choice(
            "&View",
            f"&{mode.capitalize()}",
            MODE_CONTROLS[mode].tooltip,
            f"Ctrl+{number}",
            mode=mode,
        )
        for number, mode in enumerate(MODES, start=1)
    ),
    _extra_dock(
        "More forms", "Gibbs, modified Rodrigues, Cayley–Klein, rotor and others", "Ctrl+M"
    ),
    _extra_dock(
        "Show the working", "The matrix in symbols, then with the current numbers", "Ctrl+K"
    ),
    Command(
        "&View",
        "Presentation",
        "Full screen, with large type and thick lines; Esc leaves",
        lambda host: host.presentation.toggle(),
        "F11",
        lambda host: host.presentation.on,
    ),
    *(
        Command(
            CAMERA_MENU,
            name,
            f"{name} view of the unturned object",
            partial(_look_from, name),
            f"Alt+{number}",
        )
        for number, name in enumerate(STANDARD_VIEWS)
    ),
    Command(
        CAMERA_MENU,
        "&Orthographic",
        "Draw without perspective",
        _switch_projection,
        "Alt+9",
        checked=lambda host: not host.model.document.view.camera.perspective,
        starts_group=True,
    ),
    _view_choice("&View/&Angles", "&Degrees", "Show angles in degrees", degrees=True),
    _view_choice("&View/&Angles", "&Radians", "Show angles in radians", degrees=False),
    *(
        _view_choice("&View/&Decimals", f"&{digits}", f"Show {digits} decimals", digits=digits)
        for digits in range(DIGITS_RANGE[0], DIGITS_RANGE[1] + 1)
    ),
    *map(_theme_choice, THEMES),
    Command(
        PANELS_MENU,
        "&Reset layout",
        "Put the four panels back on the right",
        lambda host: host.docks.reset(),
    ),
    Command(
        LESSONS_MENU,
        "&Open a lesson…",
        "One that a teacher wrote",
        lambda host: host.files.choose_lesson(),
    ),
    Command(
        "&Help",
        "&Mouse and keys",
        "How to work the view and the fields",
        lambda host: host.show_help(),
        "F1",
    ),
)
