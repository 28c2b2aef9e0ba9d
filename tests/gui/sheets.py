"""Real keys and clicks for a dialog that lies over the window."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication


def shown(desk, kind):
    return [dialog for dialog in desk.window.findChildren(kind) if dialog.isVisible()]


def front(desk, kind):
    (dialog,) = shown(desk, kind)
    dialog.activateWindow()
    desk.qtbot.waitUntil(lambda: QApplication.activeWindow() is dialog)
    return dialog


def press(dialog, *keys, modifier=Qt.NoModifier):
    for key in keys:
        QTest.keyClick(dialog.windowHandle(), key, modifier)


def click(widget, point=None, modifier=Qt.NoModifier):
    window = widget.window()
    QTest.mouseClick(
        window.windowHandle(), Qt.LeftButton, modifier, widget.mapTo(window, point or widget.rect().center())
    )


def click_line(view, row, modifier=Qt.NoModifier):
    view.scrollToItem(item := view.topLevelItem(row))
    click(view.viewport(), view.visualItemRect(item).center(), modifier)


def drag(widget, by):
    handle, start = widget.window().windowHandle(), widget.mapTo(widget.window(), widget.rect().center())
    QTest.mousePress(handle, Qt.LeftButton, pos=start)
    for step in range(1, 5):
        QTest.mouseMove(handle, start + by * step / 4)
    QTest.mouseRelease(handle, Qt.LeftButton, pos=start + by)


def turn_wheel(widget):
    at = QPointF(widget.rect().center())
    event = QWheelEvent(at, at, QPoint(), QPoint(0, 120), Qt.NoButton, Qt.NoModifier, Qt.NoScrollPhase, False)
    QApplication.sendEvent(widget, event)


def figures(table):
    cells = [[table.item(y, x).text() for x in range(table.columnCount())] for y in range(table.rowCount())]
    return {name: values for name, *values in cells}
