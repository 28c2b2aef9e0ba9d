"""Remembers the window's place and size, and where the planner has dragged its dividers."""

import re

from PySide6.QtCore import QByteArray, QEvent, QObject, QSettings, QSize, Qt, QTimer
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from shuntbench.gui.widgets.screen_fit import ScreenFit, fit_to_screen

_LARGEST_DEFAULT = QSize(1920, 1080)
_GEOMETRY = "layout/window"


class LayoutMemory(QObject):
    """A splitter needs no code of its own: it is known by its object name, or else by its place in the window."""

    def __init__(self, window: QWidget, settings: QSettings) -> None:
        super().__init__(window)
        self._window, self._settings = window, settings
        # Written as it changes and not only at the end, so that a kill does not lose it.
        self._settled = QTimer(self, singleShot=True, interval=500)
        self._settled.timeout.connect(self.remember)

    def restore(self) -> None:
        """Call once, when the window is built."""
        self._take_default_size()
        geometry = self._settings.value(_GEOMETRY)
        # Qt takes a geometry that is cut short, and makes the window tiny.
        if isinstance(geometry, QByteArray) and geometry.size() >= self._window.saveGeometry().size():
            self._window.restoreGeometry(geometry)
        fit_to_screen(self._window)
        ScreenFit(self._window)
        self._find_splitters()
        self._window.installEventFilter(self)
        # A workspace may build its parts only when it is first shown.
        for pages in self._window.findChildren(QStackedWidget):
            pages.currentChanged.connect(self._find_splitters)

    def remember(self) -> None:
        self._settings.setValue(_GEOMETRY, self._window.saveGeometry())

    def reset(self) -> None:
        self._settings.remove("layout")
        if not (self._window.isMaximized() or self._window.isFullScreen()):
            self._take_default_size()
            fit_to_screen(self._window)
        for dividers in self._window.findChildren(_Dividers):
            dividers.reset()
        self.remember()

    def _take_default_size(self) -> None:
        self._window.resize(self._window.screen().availableSize().boundedTo(_LARGEST_DEFAULT))

    def _find_splitters(self) -> None:
        for splitter in self._window.findChildren(QSplitter):
            if not splitter.findChild(_Dividers, options=Qt.FindChildOption.FindDirectChildrenOnly):
                _Dividers(splitter, self._settings, f"layout/splitters/{_name_of(splitter, self._window)}")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        match event.type():
            case QEvent.Type.Move | QEvent.Type.Resize | QEvent.Type.WindowStateChange:
                self._settled.start()
            case QEvent.Type.Close:
                self.remember()
            # The last two come when a dialog opens.
            case QEvent.Type.Show | QEvent.Type.WindowBlocked | QEvent.Type.WindowDeactivate:
                self._find_splitters()
        return False


class _Dividers(QObject):
    """The memory of one splitter. It stores plain sizes: Qt's own state would also bring back an old orientation."""

    def __init__(self, splitter: QSplitter, settings: QSettings, key: str) -> None:
        super().__init__(splitter)
        self._splitter, self._settings, self._key = splitter, settings, key
        self._default = splitter.saveState()
        stored = settings.value(key)
        if isinstance(stored, str) and re.fullmatch(r"[0-9]{1,5}( [0-9]{1,5})*", stored):
            sizes = [int(size) for size in stored.split()]
            if len(sizes) == splitter.count() and any(sizes):
                splitter.setSizes(sizes)
        splitter.splitterMoved.connect(self._remember)

    def _remember(self) -> None:
        splitter, sizes = self._splitter, self._splitter.sizes()
        for index in range(splitter.count()):
            # A hidden pane has size 0, which would collapse it when it is next shown.
            if (pane := splitter.widget(index)) and pane.isHidden():
                size = pane.sizeHint().expandedTo(QSize(100, 100))
                sizes[index] = size.width() if splitter.orientation() == Qt.Orientation.Horizontal else size.height()
        self._settings.setValue(self._key, " ".join(map(str, sizes)))

    def reset(self) -> None:
        orientation = self._splitter.orientation()
        self._splitter.restoreState(self._default)
        self._splitter.setOrientation(orientation)


def _name_of(widget: QWidget, window: QWidget) -> str:
    parent = widget.parentWidget()
    if widget is window or parent is None:
        return "window"
    if widget.objectName() and not widget.objectName().startswith("qt_"):
        return widget.objectName()
    alike = [child for child in parent.children() if isinstance(child, QWidget) and type(child) is type(widget)]
    if isinstance(parent, QSplitter | QStackedWidget):
        # Showing a page changes the order of the children.
        alike.sort(key=parent.indexOf)
    return f"{_name_of(parent, window)}.{type(widget).__name__}{alike.index(widget) or ''}"
