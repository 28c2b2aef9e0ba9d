import os
import re
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QImage, QPainter

from shuntbench import InputError, Project, check, load_example, save_project
from shuntbench.checking.roster import roster_of
from shuntbench.circulation.solving import circulate
from shuntbench.cli.main import main
from shuntbench.formats.export.print_order import LINE_VIEWS, TITLES, Paper, PrintOrder, View
from shuntbench.gui.app.print_dialog import PrintDialog
from shuntbench.gui.circulation.duty_view import DutyView
from shuntbench.gui.io.printing.printout import printout, save_printout
from shuntbench.gui.state.scene import Scene
from shuntbench.gui.widgets.theme import apply_theme
from shuntbench.jobs.control import Control
from shuntbench.model.plan import Plan
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step
from tests.lines import shuttle
from tests.planner import plan_step_by_step
from tests.random_yards import random_tables
from tests.shared_data import needs_shared, real_project, reference_plan
from tests.yards import at, project_of

EVERYTHING = PrintOrder(tuple(View))
pytestmark = pytest.mark.usefixtures("qapp")


class Reader(QPainter):
    """Notes each text with the place and the size that it has on the page."""

    def drawText(self, area, flags, text):
        box = QFontMetricsF(self.font()).boundingRect(area, int(flags), text)
        # Without the room for accents, which lines may share.
        box.adjust(0.3, 0.2 * box.height(), -0.3, -0.2 * box.height())
        if text.strip():
            self.read.append((text, self.transform().mapRect(box), self.font().pixelSize() * self.transform().m22()))


def read(project, order=EVERYTHING):
    printed, canvas = printout(Scene(check(project)), order), QImage(1, 1, QImage.Format_RGB32)
    for number, page in enumerate(printed.pages):
        reader = Reader(canvas)
        reader.read = []
        printed.paint(reader, number)
        reader.end()
        yield page, reader.read


def words(project, order):
    return [text for _, texts in read(project, order) for text, _, _ in texts]


def staffed(project):
    return run_step(project, PlanningStep.CREW, (), Control()).project


def pages_in(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def assert_legible(project, order=EVERYTHING):
    for page, texts in read(project, order):
        printable = QRectF(20, 20, page.size.width() - 40, page.size.height() - 40)
        assert [text for text, box, size in texts if size < 7 or not printable.contains(box)] == [], page[:2]
        assert [(a[0], b[0]) for a, b in combinations(texts, 2) if a[1].intersects(b[1])] == [], page[:2]


@pytest.mark.parametrize("seed", range(6))
def test_no_text_is_small_or_off_the_page_or_over_another(seed):
    project = plan_step_by_step(project_of(*random_tables(seed))) if seed else staffed(load_example("terminus"))
    assert_legible(project, replace(EVERYTHING, paper=list(Paper)[seed % 2]))


@needs_shared
def test_real_stations_are_legible():
    assert_legible(staffed(reference_plan()))
    assert_legible(real_project("zwolle"), PrintOrder((View.CHART, View.DIAGRAM)))


def test_long_names_and_a_crowded_track_wrap_and_go_on_to_the_next_page():
    crowd = "\n".join(f"{'long name ' * 9}{n},P1,Line,20:{n:02},A,Line,23:{n:02},A," for n in range(50))
    assert_legible(project_of(crowd), PrintOrder((View.CHART, View.DIAGRAM)))


def test_every_train_is_named_in_the_chart_and_every_task_is_on_its_persons_sheet():
    project = staffed(load_example("terminus"))
    named = {text.split("  ")[0] for text in words(project, PrintOrder((View.CHART,)))}
    stands = [stand for stand in check(project).occupancy.all_stands() if stand.end - stand.start > 60]
    assert {project.train_name(stand.units) for stand in stands} <= named
    sheets = {page.title: [t[0] for t in texts] for page, texts in read(project, PrintOrder((View.DRIVERS,)))}
    assert list(sheets) == [duty.person.name for duty in roster_of(project).duties]
    for person, tasks in roster_of(project).duties:
        assert sum(text.startswith(("Drive from", "Split", "Couple")) for text in sheets[person.name]) == len(tasks)


def test_a_span_limits_the_pages_and_a_move_keeps_its_number():
    project = load_example("terminus")
    texts = words(project, PrintOrder((View.MOVES,), start=at("06:00+1")))
    late = sum(move.start > at("06:00+1") for move in project.plan.moves)
    assert f"{late} moves" in texts and str(len(project.plan.moves)) in texts and "19:56" not in texts
    (page,) = (page for page, _ in read(project, PrintOrder((View.CHART,), start=at("20:00"), end=at("23:00"))))
    assert page.subtitle == "20:00 – 23:00"
    with pytest.raises(InputError, match="must end after"):
        PrintOrder(start=at("20:00"), end=at("06:00"))


def test_an_unfinished_plan_is_marked_on_every_page():
    for project, draft in ((load_example("terminus"), True), (plan_step_by_step(load_example("terminus")), False)):
        assert {any("DRAFT" in text for text, _, _ in texts) for _, texts in read(project)} == {draft}


@pytest.mark.parametrize("name", ["<b>x", "=1+1", "a&b", "a&amp;b"])
def test_names_stay_text_in_a_drawing(name, tmp_path):
    project = replace(project_of(f"{name},P1,Line,20:00,A,,,,"), name=name)
    save_printout(Scene(check(project)), EVERYTHING, tmp_path / "all.svg", "svg")
    drawing = ElementTree.parse(tmp_path / "all.svg")
    assert name in [text.text for text in drawing.iter("{http://www.w3.org/2000/svg}text")]


def test_the_dark_theme_prints_as_the_light_one(tmp_path):
    for theme in ("dark", "light"):
        apply_theme(theme)
        save_printout(Scene(check(load_example("terminus"))), PrintOrder((View.DIAGRAM,)), tmp_path / theme, "png")
    assert QImage(str(tmp_path / "dark"), "PNG") == QImage(str(tmp_path / "light"), "PNG") != QImage()


def test_export_draws_without_a_display_and_works_out_missing_duties(tmp_path):
    save_project(load_example("terminus"), tmp_path / "p.shunt")
    env = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    command = [sys.executable, "-m", "shuntbench", "export", tmp_path / "p.shunt", "-o", tmp_path / "p.PDF"]
    done = subprocess.run([*command, "--view", "drivers", "--paper", "a3"], env=env, capture_output=True, text=True)
    assert (done.returncode, "no duties yet" in done.stderr) == (0, True)
    assert pages_in(tmp_path / "p.PDF") == len(staffed(load_example("terminus")).people)
    assert re.search(rb"MediaBox \[0 0 1191[.0]* 842", (tmp_path / "p.PDF").read_bytes())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o a.png --at noon", "--at"),
        ("-o a.json --view chart", "only go with pdf"),
        ("-o a.svg --view drivers", "nothing to show"),
        ("-o none/a.png", "cannot be written"),
    ],
)
def test_export_says_why_it_draws_nothing(options, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save_project(load_example("terminus").with_plan(Plan()), tmp_path / "p.shunt")
    assert main(["export", "p.shunt", *options.split()]) == 2
    assert cause in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["p.shunt"]


def test_the_window_previews_plans_the_crew_and_saves(desk, pick, tmp_path):
    desk.open(load_example("terminus"))
    desk.press(Qt.Key_P, Qt.ControlModifier)
    dialog = desk.window.findChild(PrintDialog)
    before = len(dialog.preview.pages)
    dialog.plan_crew.click()
    desk.qtbot.waitUntil(lambda: dialog.plan_crew.isHidden() and not desk.bench.runner.job, timeout=60_000)
    assert len(dialog.preview.pages) == before + len(desk.document.project.people) > before
    for kind, start in (("pdf", b"%PDF"), ("svg", b"<?xml"), ("png", b"\x89PNG")):
        pick(tmp_path / f"out.{kind}")
        dialog.outputs[kind].click()
        assert (tmp_path / f"out.{kind}").read_bytes().startswith(start)
    assert pages_in(tmp_path / "out.pdf") == len(dialog.preview.pages)
    dialog.time.setText("noon")
    dialog.time.committed.emit()
    assert "noon" in dialog.summary.text() and not dialog.outputs["pdf"].isEnabled()
    dialog.close()


def test_an_empty_project_has_nothing_to_print(desk):
    desk.open(Project())
    desk.window.commands["print"].trigger()
    dialog = desk.window.findChild(PrintDialog)
    assert (dialog.summary.text(), dialog.outputs["print"].isEnabled()) == ("Nothing to print", False)
    dialog.close()


@pytest.fixture(scope="module")
def circulated():
    line = shuttle()
    return Project(line=replace(line, circulations=(circulate(line, Control()).circulation,)))


def test_a_circulation_is_printed_without_a_station_and_says_when_it_is_out_of_date(circulated):
    pages = list(read(circulated))
    assert [page.title for page, _ in pages] == [TITLES[view] for view in LINE_VIEWS]
    assert all("12:00" in [text for text, _, _ in texts] for _, texts in pages)
    assert_legible(circulated)
    changed = replace(circulated, line=replace(circulated.line, trips=circulated.line.trips[:-1]))
    assert [any("OUT OF DATE" in t for t in words(p, EVERYTHING)) for p in (circulated, changed)] == [False, True]


def test_rows_of_a_circulation_go_on_to_the_next_page(circulated, monkeypatch):
    monkeypatch.setattr(DutyView, "ROW", 250)
    pages = [[text.split()[0] for text, _, _ in texts] for _, texts in read(circulated, PrintOrder((View.UNITS,)))]
    units = [unit.name for unit in circulated.line.circulation.units]
    assert len(pages) > 1 and [name for page in pages for name in page if name in units] == units


def test_print_starts_with_the_views_of_the_workspace(desk, circulated):
    desk.open(circulated)
    desk.press(Qt.Key_P, Qt.ControlModifier)
    assert desk.window.findChild(PrintDialog).order.views == LINE_VIEWS
