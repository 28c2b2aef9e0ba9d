"""Keeps a window on its screen as it opens, frame included."""

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QFrame, QScrollArea, QStyle, QVBoxLayout, QWidget

_SCROLL_BAR = QStyle.PixelMetric.PM_ScrollBarExtent


def fit_to_screen(window: QWidget) -> None:
    screen = window.screen().availableGeometry()
    if window.isMaximized() or window.isFullScreen() or screen.contains(window.frameGeometry()):
        return
    border = window.frameSize() - window.size()
    room = screen.size() - border
    size = window.size().boundedTo(room)
    if isinstance(window, QDialog) and window.minimumSize().boundedTo(room) != window.minimumSize():
        _let_scroll(window)
        size = (size + QSize(1, 1) * window.style().pixelMetric(_SCROLL_BAR)).boundedTo(room)
    window.resize(size)
    frame = window.size() + border
    window.move(
        max(screen.x(), min(window.x(), screen.x() + screen.width() - frame.width())),
        max(screen.y(), min(window.y(), screen.y() + screen.height() - frame.height())),
    )


def _let_scroll(dialog: QDialog) -> None:
    """For a form that cannot shrink enough, whose buttons would be out of reach."""
    if layout := dialog.layout():
        focused, content, area = dialog.focusWidget(), QWidget(), QScrollArea(widgetResizable=True)
        content.setLayout(layout)
        area.setWidget(content)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        dialog.setMinimumSize(0, 0)
        outer = QVBoxLayout(dialog)
        outer.setContentsMargins(0, 0, 0, 0)
        outer.addWidget(area)
        area.show()
        if focused:
            focused.setFocus()


def has_real_screen() -> bool:
    return QGuiApplication.platformName() not in ("offscreen", "minimal")


class ScreenFit(QObject):
    """Fits its window whenever that opens. After that the planner may put it anywhere."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._awaited: set[QEvent.Type] = set()
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._fit)
        # A window that is only drawn for a picture keeps its size.
        if has_real_screen():
            window.installEventFilter(self)

    def _fit(self) -> None:
        if isinstance(window := self.parent(), QWidget):
            fit_to_screen(window)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and not event.spontaneous():
            self._fit()
            # On X11 the frame's size is known only once the window manager has shown the window, and no event says so.
            self._awaited = {QEvent.Type.Paint, QEvent.Type.WindowActivate}
        elif event.type() in self._awaited:
            self._awaited.remove(event.type())
            self._soon.start()
        return False
