"""The main window, which puts the parts together."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMargins, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QMenu

from orientviz.document.state import Document
from orientviz.errors import OrientvizError
from orientviz.files import write_file
from orientviz.ui import messages
from orientviz.ui.dialogs.names import NamesDialog
from orientviz.ui.dialogs.shortcuts import ShortcutsDialog
from orientviz.ui.files.scenes import SceneFiles
from orientviz.ui.files.settings import Settings
from orientviz.ui.model import Model
from orientviz.ui.modes.log.files import LogFiles
from orientviz.ui.pastes.clipboard import Paster
from orientviz.ui.shell.commands import CAMERA_MENU, LESSONS_MENU, PANELS_MENU
from orientviz.ui.shell.docks import Docks
from orientviz.ui.shell.extra_docks import ExtraDocks
from orientviz.ui.shell.menus import Menus
from orientviz.ui.shell.presentation import Presentation
from orientviz.ui.shell.status import Status
from orientviz.ui.shell.toolbar import SceneChoices
from orientviz.ui.shell.workspace import Workspace
from orientviz.ui.theme import THEMES, Theme
from orientviz.ui.viewport.view import Viewport

if TYPE_CHECKING:
    from orientviz.ui.dialogs.diagnose import DiagnoseDialog
    from orientviz.ui.dialogs.export import ExportDialog
    from orientviz.ui.modes.log.connect_dialog import ConnectDialog

_OPENING_SIZE = QSize(1366, 768)
_SHARE_OF_LARGE_SCREEN = 0.85
_WINDOW_FRAME = QMargins(4, 36, 4, 4)
_SAVED_VIEW_RATIO = 2.0


class MainWindow(QMainWindow):
    def __init__(self, document: Document, settings: Settings) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self._settings = settings
        self.theme = Theme(settings.choice("theme", THEMES, "system"), self)
        self.model = Model(document, self)
        self.viewport = Viewport(self.model)
        self.logs = LogFiles(self, self.model, self.viewport.surface)
        self.files = SceneFiles(self, self.model, settings, self.logs)
        toolbar = self.addToolBar("Toolbar")
        toolbar.setObjectName("Toolbar")
        toolbar.setMovable(False)
        toolbar.toggleViewAction().setVisible(False)
        self.menus = Menus(self, self, toolbar)
        self.choices = SceneChoices(self.model, self.files.choose_mesh)
        toolbar.addSeparator()
        toolbar.addWidget(self.choices)
        self.workspace = Workspace(
            self.model, self.viewport, self.logs, self.menus.menu(CAMERA_MENU)
        )
        self.paster = Paster(self, self.model, settings, self.viewport.surface)
        self.workspace.put_above_view(self.paster.bar)
        self.setCentralWidget(self.workspace)
        self.status = Status(self.model)
        self.statusBar().addPermanentWidget(self.status, 1)
        self.resize(opening_size(self.screen().availableSize()))
        self.docks = Docks(self, self.model)
        self._extend_menus()
        room = self.screen().availableSize().shrunkBy(_WINDOW_FRAME)
        if (
            not self.restoreGeometry(settings.blob("geometry"))
            and _OPENING_SIZE.boundedTo(room) != _OPENING_SIZE
        ):
            self.setWindowState(Qt.WindowState.WindowMaximized)  # or the frame pushes it off screen
        self.theme.chosen.connect(lambda choice: settings.store(theme=choice))
        self.restoreState(settings.blob("layout"))
        self.extras = ExtraDocks(self, self.model)
        self.presentation = Presentation(
            self, self.model, self.workspace, self.viewport, self.docks
        )
        self.workspace.put_in_corner(self.docks.folding.button)
        self.docks.folding.start(self)
        self.workspace.raise_()  # painted after the panels, by when its frame is ready
        self.viewport.setFocus()
        self.viewport.pointer.renaming.connect(self._rename_label)

    def _extend_menus(self) -> None:
        file_menu = self.menus.menu("&File")
        self.recent_menu = QMenu("Open &recent", file_menu)
        self.recent_menu.aboutToShow.connect(lambda: self.files.fill_recent_menu(self.recent_menu))
        file_menu.insertMenu(file_menu.actions()[2], self.recent_menu)
        lessons = self.menus.menu(LESSONS_MENU)
        lessons.aboutToShow.connect(lambda: self.files.offer_lessons(lessons))
        panels = self.menus.menu(PANELS_MENU)
        panels.addSeparator()
        panels.addActions([dock.toggleViewAction() for dock in self.docks.widgets])

    @cached_property
    def export_dialog(self) -> "ExportDialog":
        from orientviz.ui.dialogs.export import ExportDialog  # not needed to reach the first frame

        return ExportDialog(self.model, self.files, self.rename, self.export_report, self)

    @cached_property
    def names_dialog(self) -> NamesDialog:
        return NamesDialog(self.model, self)

    @cached_property
    def diagnose_dialog(self) -> "DiagnoseDialog":
        from orientviz.ui.dialogs.diagnose import DiagnoseDialog

        return DiagnoseDialog(self.model, self)

    @cached_property
    def connect_dialog(self) -> "ConnectDialog":
        from orientviz.ui.modes.log.connect_dialog import ConnectDialog

        return ConnectDialog(self.logs.live, self)

    def connect_live(self) -> None:
        _bring_up(self.connect_dialog)

    def paste(self) -> None:
        self.paster.paste()

    def diagnose(self) -> None:
        _bring_up(self.diagnose_dialog)

    def export(self) -> None:
        _bring_up(self.export_dialog)

    def export_report(self) -> None:
        from orientviz.ui.files.report import export_report

        export_report(self, self.model)

    def rename(self) -> None:
        _bring_up(self.names_dialog)

    def _rename_label(self, frame: str, part: str) -> None:
        self.rename()
        field = self.names_dialog.form.fields[frame][("frame", *"xyz").index(part)]
        field.setFocus()
        field.selectAll()

    def save_view(self) -> None:
        from orientviz.render.figure import png_with_scene

        path = messages.path_to_save(self, "Save view", self.files.suggestion(".png"), "PNG image")
        if path is None:
            return
        try:
            write_file(
                path, png_with_scene(self.viewport.image(_SAVED_VIEW_RATIO), self.model.document)
            )
        except OrientvizError as error:
            messages.warn(self, "Not saved", error)
        else:
            self.model.noticed.emit(f"Saved {path.name}")

    def copy_view(self) -> None:
        QApplication.clipboard().setImage(self.viewport.image(_SAVED_VIEW_RATIO))
        self.model.noticed.emit("Copied the view as an image")

    @cached_property
    def help_dialog(self) -> ShortcutsDialog:
        return ShortcutsDialog(self.menus.actions.values(), self)

    def show_help(self) -> None:
        _bring_up(self.help_dialog)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.presentation.leave()
        elif event.key() in (Qt.Key.Key_PageDown, Qt.Key.Key_PageUp):  # as a clicker sends
            self.extras.turn_page(event.key() == Qt.Key.Key_PageDown)
        super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile())
        # Later, so that a question does not hold up the program it was dragged from.
        QTimer.singleShot(0, self, lambda: self.files.open(Path(path)))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        self.presentation.leave()  # or its bare layout would be remembered
        self.docks.folding.suspend(True)
        self.logs.background.shut_down()
        self.logs.live.stop()
        self._settings.remember(self.model.document)
        self._settings.store(
            theme=self.theme.choice, geometry=self.saveGeometry(), layout=self.saveState()
        )
        super().closeEvent(event)


def opening_size(screen: QSize) -> QSize:
    """Larger on a larger screen, in the same proportions."""
    share = screen * _SHARE_OF_LARGE_SCREEN
    large = _OPENING_SIZE.scaled(share, Qt.AspectRatioMode.KeepAspectRatio)
    return large.expandedTo(_OPENING_SIZE).boundedTo(screen)


def _bring_up(dialog: QDialog) -> None:
    dialog.show()
    dialog.raise_()
    dialog.activateWindow()
