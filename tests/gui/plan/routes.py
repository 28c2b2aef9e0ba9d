from PySide6.QtCore import Qt

from tests.shared_data import real_project


def ask_routes_across_zwolle(desk):
    """Type a question into the Routes step, and give its panel."""
    desk.open(real_project("zwolle"))
    routes = desk.bench.routes
    desk.press(Qt.Key_Escape)
    desk.press(Qt.Key_R)
    for field, text in ((routes.origin, "5a"), (routes.destination, "95"), (routes.length, "110"), (routes.at, "")):
        desk.type(field, text)
    return routes
