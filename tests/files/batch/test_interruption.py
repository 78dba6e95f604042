import json
import signal

import pytest
from support.command import squares

import gishull
from gishull.files.batch import run


def test_an_interrupted_run_reports_what_was_finished(tmp_path, monkeypatch):
    def interrupted_after_one(*arguments):
        outcomes = run_tasks(*arguments)
        yield next(outcomes)
        outcomes.close()
        signal.default_int_handler(signal.SIGINT, None)

    run_tasks = run.run_tasks
    monkeypatch.setattr(run, "run_tasks", interrupted_after_one)
    paths = [squares(tmp_path / f"{name}.gpkg") for name in "abc"]
    with pytest.raises(KeyboardInterrupt):
        gishull.process(paths, tmp_path / "out", jobs=1, report=tmp_path / "r.json")
    report = json.loads((tmp_path / "r.json").read_text())
    assert report["interrupted"] is True
    assert [(each["input"], each["status"]) for each in report["inputs"]] == [(str(paths[0]), "ok")]
