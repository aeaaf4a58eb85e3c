import pytest


@pytest.fixture
def opened(window, qtbot):
    def open_file(path):
        window.files.open(path)
        qtbot.waitUntil(lambda: not window.logs.background.busy, timeout=20_000)
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        window.viewport.setFocus()
        return window.workspace.controls["log"]

    return open_file
