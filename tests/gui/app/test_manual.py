import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextDocument

from shuntbench.gui.app.manual import Manual, anchor_of, manual_pages
from tests.manual import DOCS, keys_page


def test_every_page_is_in_the_manual_and_every_link_leads_somewhere():
    assert sorted(manual_pages()) == sorted(DOCS.resolve().rglob("*.md"))
    for page in (*DOCS.rglob("*.md"), DOCS.parent / "README.md"):
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.S)
        for link in re.findall(r"]\((?!https?:)([^)]+)\)", prose):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            assert target.exists(), (page.name, link)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
                assert anchor in map(anchor_of, headings), (page.name, link)


def test_help_opens_on_the_workspace_follows_links_and_searches(desk):
    desk.press(Qt.Key_F1)
    manual = desk.window.findChild(Manual)
    assert manual.page.toPlainText().startswith("The window")
    for title, workspace in list(desk.window.workspaces.items())[1:]:
        desk.window.show_workspace(workspace)
        desk.window.commands["help"].trigger()
        assert manual.contents.currentItem().text() == title
    manual.page.anchorClicked.emit(QUrl("guides/window.md#keys-and-mouse"))
    assert manual.page.textCursor().block().text() == "Keys and mouse"
    manual.search.setText("inno setup")
    assert (manual.contents.currentItem().text(), manual.page.textCursor().selectedText()) == (
        "Installing",
        "Inno Setup",
    )
    assert sum(not manual.contents.isRowHidden(row) for row in range(manual.contents.count())) == 1


def test_the_page_of_keys_is_that_of_the_window(desk):
    assert (DOCS / "keys.md").read_text(encoding="utf-8") == keys_page(desk.window)


def test_every_picture_shows(desk):
    manual, widths = Manual(desk.window), []
    for page in manual_pages():
        manual.open_at(page.name)
        for name in re.findall(r'<img src="([^"]+)"', manual.page.toHtml()):
            picture = manual.page.document().resource(QTextDocument.ImageResource, QUrl(name))
            widths.append(picture and picture.width())
    assert len(widths) >= 2 and set(widths) == {720}


def test_each_menu_has_its_own_letter_since_a_hidden_one_keeps_it(desk):
    letters = [action.text().partition("&")[2][0].lower() for action in desk.window.menuBar().actions()]
    assert len(set(letters)) == len(letters)
