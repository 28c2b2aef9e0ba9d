"""The real program, with a planner's hands in it: `python -m tests.gui.program SCENE [PROJECT]`."""

import json
import sys
from dataclasses import replace


def say(**facts):
    print(json.dumps(facts), flush=True)


def work(window):
    """Recover what is offered, tell what is then open, and change it."""
    from shuntbench.gui.app.recovery_dialog import RecoveryDialog

    if dialog := window.findChild(RecoveryDialog):
        dialog.recover.click()
    project, title = window.document.project, window.windowTitle()
    window.document.edit(replace(project, name=project.name + "!"), "Rename")
    say(name=project.name, title=title)


def work_slowly(window):
    """No autosave comes by itself."""
    from shuntbench.gui.app import autosave

    autosave.DELAY_MS = 10**8
    work(window)


def fill_the_disk(window):
    import resource

    from tests.gui.answering import answering

    work_slowly(window)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    with answering("Cancel") as texts:
        window.files.save()
    resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    say(message=texts[0])
    with answering("Discard"):
        window.close()


def point(window):
    """Tell where on the screen the chart has x's night and the track Wash, for a real mouse."""
    from PySide6.QtTest import QTest

    chart = window.bench.chart
    while not chart.spots:
        QTest.qWait(20)
    bar = max((spot for spot in chart.spots if spot.units == ("x.1",)), key=lambda spot: spot.area.width())
    row = next(spot for spot in chart.spots if spot.track == "Wash" and not spot.units)
    places = (chart.viewport().mapToGlobal(spot.area.center().toPoint()).toTuple() for spot in (bar, row))
    say(window=int(window.winId()), places=list(places))


def show_large_windows(window):
    """Open the largest windows, and stay. The test looks at them from outside."""
    from PySide6.QtWidgets import QWidget

    window.show_help()
    window.commands["print"].trigger()
    shown = [int(one.winId()) for one in (window, *window.findChildren(QWidget)) if one.isWindow() and one.isVisible()]
    say(windows=shown)


def play(scene, arguments):
    from PySide6.QtCore import QTimer

    from shuntbench.cli.main import main
    from shuntbench.gui.app.main_window import MainWindow

    def show(window):
        window.setVisible(True)
        QTimer.singleShot(0, lambda: scene(window))

    MainWindow.show = show
    return main(arguments)


if __name__ == "__main__":
    sys.exit(play(globals()[sys.argv[1]], sys.argv[2:]))
