"""The main window, which puts the parts together."""

from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMainWindow, QMessageBox

from orientviz.document.state import Document
from orientviz.errors import OrientvizError, sentence
from orientviz.files import write_file
from orientviz.render.png import png_bytes
from orientviz.ui import pointer
from orientviz.ui.commands import CAMERA_MENU, PANELS_MENU
from orientviz.ui.docks import Docks
from orientviz.ui.menus import Menus
from orientviz.ui.model import Model
from orientviz.ui.settings import Settings
from orientviz.ui.status import Status
from orientviz.ui.theme import THEMES, Theme
from orientviz.ui.toolbar import SceneChoices
from orientviz.ui.widgets.number_field import TYPING_HELP
from orientviz.ui.workspace import Workspace

_OPENING_SIZE = QSize(1366, 768)
_SAVED_VIEW_RATIO = 2.0


class MainWindow(QMainWindow):
    def __init__(self, document: Document, settings: Settings) -> None:
        super().__init__()
        self.setWindowTitle("orientviz")
        self._settings = settings
        self.theme = Theme(settings.choice("theme", THEMES, "system"), self)
        self.model = Model(settings.applied_to(document), self)
        toolbar = self.addToolBar("Toolbar")
        toolbar.setObjectName("Toolbar")
        toolbar.setMovable(False)
        toolbar.toggleViewAction().setVisible(False)
        self.menus = Menus(self, self, toolbar)
        self.choices = SceneChoices(self.model)
        toolbar.addSeparator()
        toolbar.addWidget(self.choices)
        self.workspace = Workspace(self.model)
        self.viewport = self.workspace.viewport
        self.setCentralWidget(self.workspace)
        self.status = Status(self.model)
        self.statusBar().addPermanentWidget(self.status, 1)
        self.resize(_OPENING_SIZE.boundedTo(self.screen().availableSize()))
        self.docks = Docks(self, self.model)
        self._extend_menus()
        self.restoreGeometry(settings.blob("geometry"))
        self.restoreState(settings.blob("layout"))
        self.viewport.setFocus()

    def _extend_menus(self) -> None:
        panels = self.menus.menu(PANELS_MENU)
        panels.addSeparator()
        panels.addActions([dock.toggleViewAction() for dock in self.docks.widgets])
        self.workspace.camera_menu.addActions(self.menus.menu(CAMERA_MENU).actions())
        self.workspace.camera_menu.aboutToShow.connect(self.menus.show_checked)

    def save_view(self) -> None:
        dialog = QFileDialog(self, "Save view", "orientation.png", "PNG image (*.png)")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("png")
        if not dialog.exec():
            return
        path = Path(dialog.selectedFiles()[0])
        try:
            write_file(path, png_bytes(self.viewport.image(_SAVED_VIEW_RATIO)))
        except OrientvizError as error:
            QMessageBox.warning(self, "Not saved", sentence(str(error)))
        else:
            self.model.noticed.emit(f"Saved {path.name}")

    def copy_view(self) -> None:
        QApplication.clipboard().setImage(self.viewport.image(_SAVED_VIEW_RATIO))
        self.model.noticed.emit("Copied the view as an image")

    def show_help(self) -> None:
        fields = f"{TYPING_HELP}\nEnter applies what is typed, and Esc discards it."
        text = f"In the view\n{pointer.HELP}\n\nIn a field\n{fields}"
        QMessageBox.about(self, "Mouse and keys", text)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._settings.remember(self.model.document)
        self._settings.store(
            theme=self.theme.choice, geometry=self.saveGeometry(), layout=self.saveState()
        )
        super().closeEvent(event)
