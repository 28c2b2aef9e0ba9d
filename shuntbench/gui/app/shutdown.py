"""Keeps the work when the system ends the program: a logout, a termination signal, or Ctrl+C."""

import signal
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QSocketNotifier, QTimer
from PySide6.QtWidgets import QApplication

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


@contextmanager
def before_ending(app: QApplication, keep: Callable[[], object]) -> Iterator[None]:
    """Call `keep` when the end is announced. Nobody may be there to answer a question, so none is asked."""

    def end(number: int, _frame: object) -> None:
        # A closing terminal signals twice. Once the work is safe, another signal may end a window that hangs.
        for one in _SIGNALS:
            signal.signal(one, signal.SIG_IGN)
        keep()
        for one in _SIGNALS:
            signal.signal(one, signal.SIG_DFL)
        QTimer.singleShot(0, lambda: app.exit(128 + number))

    def log_out(_session: object) -> None:
        keep()

    # Python handles a signal only when it next runs, so the signal must wake Qt's loop.
    reader, writer = socket.socketpair()
    with reader, writer:
        writer.setblocking(False)
        notifier = QSocketNotifier(reader.fileno(), QSocketNotifier.Type.Read)
        notifier.activated.connect(lambda: reader.recv(64))
        wakeup = signal.set_wakeup_fd(writer.fileno())
        # One that is ignored, as under nohup, stays so.
        handlers = {one: signal.signal(one, end) for one in _SIGNALS if signal.getsignal(one) != signal.SIG_IGN}
        app.commitDataRequest.connect(log_out)
        try:
            yield
        finally:
            app.commitDataRequest.disconnect(log_out)
            notifier.setEnabled(False)
            signal.set_wakeup_fd(wakeup)
            for one, handler in handlers.items():
                signal.signal(one, handler)
