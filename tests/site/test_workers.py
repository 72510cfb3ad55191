"""Each job has a process and an empty folder of its own, and a failure stops the rest."""

import os
import subprocess
import time
from functools import partial

import pytest

from teachkit import TeachkitError
from teachkit.classroom.site.workers import run_jobs

pytestmark = pytest.mark.slow


def test_jobs_share_nothing(tmp_path):
    jobs = {
        "a": os.getpid,
        "b": os.getpid,
        "files": os.listdir,
        "answers": partial(os.getenv, "TEACHKIT_ANSWERS"),
    }
    results = dict(run_jobs(jobs, tmp_path, 2))
    assert len({results["a"], results["b"], os.getpid()}) == 3
    assert results["files"] == [] and results["answers"].startswith(str(tmp_path))


def test_a_failure_is_named_and_ends_the_other_jobs(tmp_path, monkeypatch):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *given, **named: started.append(start(*given, **named)) or started[-1]
    )
    with pytest.raises(TeachkitError, match=r"(?s)pt/02.html could not be made.*ZeroDivisionError"):
        list(run_jobs({"slow": partial(time.sleep, 500), "pt/02.html": partial(divmod, 1, 0)}, tmp_path, 2))
    assert [process.poll() is not None for process in started] == [True, True]
