"""The iterations a second of Plan all, against those of the release 9f777e9 on the same tables."""

import io
import json
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from tests.shared_data import STATIONS, table_files

RELEASE, ROOT = "9f777e9", Path(__file__).parents[2]


def _rate(source, folder, station, *options):
    """Python looks for the package in the working directory first."""

    def run(*arguments):
        command = [sys.executable, "-m", "shuntbench", *arguments]
        return subprocess.run(command, cwd=source, capture_output=True, text=True, check=False).stdout

    (tracks, timetable, fleet), file = table_files(station), Path(folder) / f"{source.name}-{station}.shunt"
    run("import", "--station", tracks, "--timetable", timetable, "--fleet", fleet, "-o", file)
    told = json.loads(run("plan", file, "-o", file, "--json", "--time-limit", "15", *options))
    return told["figures"]["iterations"] / told["seconds"]


def table():
    yield "Timetable", f"Iterations a second at {RELEASE}", "Now", "Ratio"
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(release := Path(folder) / RELEASE)
        for station in STATIONS:
            before, now = _rate(release, folder, station), _rate(ROOT, folder, station, "--aims", "moves")
            yield station, f"{before:.0f}", f"{now:.0f}", f"{now / before:.0f} ×"
