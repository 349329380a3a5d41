import json
import os
import re
import signal
import socket
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from benchmarks.rig.loads import example, storm, tiled
from benchmarks.rig.processes import MAKEWAY, Process, environment, until
from service.bundled import EXAMPLE
from service.cli.plan_view import show_plan
from service.cli.terminal import console
from solver import recover
from solver.model.snapshot import Snapshot
from tests import liner
from tests.service.cli.files import as_file
from tests.service.clients import QUICK, UNDISRUPTED_TOTAL, YINGKOU_WAIT_TOTAL

SNAPSHOT, YINGKOU = EXAMPLE.resolve() / "snapshot.json", EXAMPLE.resolve() / "yingkou-closure.json"


def test_solve_shows_actions_changed_calls_and_both_baselines(makeway):
    status, out, _ = makeway("solve", SNAPSHOT, YINGKOU)
    rows = {tuple(line.split()[:2]): line.split() for line in out.splitlines()}
    assert status == 0
    assert "[retime-G] G waits for Yingkou, and speeds up: saves CNY 111,000" in out
    assert rows["G", "Yingkou"][2:8] == ["01", "Jun", "00:00", "04", "Jun", "14:24"]  # 72 h and a fifth more
    assert not any(vessel in "ABCDEF" for vessel, *_ in filter(None, rows))
    assert rows["No", "disruption"][2:5] == ["12,489,508", "0", "4,762.1"]
    assert ("Waiting", "14,397,253") in rows


def test_json_is_the_result_alone_and_flags_override_the_request(makeway):
    request = example("yingkou-closure") | {"options": {"seed": 1, "method": "hea"}}
    status, out, _ = makeway("solve", SNAPSHOT, "--json", request, "--method", "wait", "--seed", "7")
    result = json.loads(out)
    assert (status, result["search"]["method"], result["search"]["seed"]) == (0, "wait", 7)
    assert result["cost"]["total"] == pytest.approx(YINGKOU_WAIT_TOTAL, abs=20)


def test_the_threads_flag_is_held_to_the_cap_with_a_warning(makeway, monkeypatch):
    monkeypatch.setenv("MAKEWAY_MAX_THREADS", "2")
    request = example("yingkou-closure") | {"options": {"threads": 1, "max_generations": 0}}
    words = " ".join(makeway("solve", SNAPSHOT, request, "--threads", "3")[1].split())
    assert "with seed 0 on 2 cores" in words
    assert "options.threads is 3, but the search has 2" in words


def test_a_large_plan_fits_a_few_screens_unless_all_of_it_is_asked_for(makeway):
    snapshot = tiled(33)
    arguments = ["solve", snapshot, storm(snapshot, method="wait")]
    short, whole = makeway(*arguments)[1], makeway(*arguments, "--all")[1]
    assert len(short.splitlines()) < 150 < len(whole.splitlines())
    assert "more changed vessels. --all lists them." in short
    assert "--all" not in whole


def test_a_call_made_out_of_turn_is_shown_though_its_time_stands(capsys):
    snapshot = Snapshot.model_validate(example())
    plan = recover(snapshot, [])
    voyage = next(voyage for voyage in plan.vessels if voyage.id == "F")
    voyage.calls[3:5], voyage.changed = voyage.calls[4:2:-1], True
    show_plan(console(), snapshot, [], plan)
    out = capsys.readouterr().out
    assert 0 < out.find("Quanzhou") < out.find("Xiamen")  # F5, then F4


def test_names_are_printed_as_text(makeway):
    snapshot = example()
    snapshot["ports"][2]["name"] = "[bold]:ship:\x1b[2J"
    out = makeway("solve", snapshot, YINGKOU, "--method", "wait")[1]
    assert "[bold]:ship:\\x1b[2J is closed" in out
    assert "\x1b" not in out


def test_solve_loads_nothing_that_only_the_service_needs():
    script = "import sys; from service.cli import main; main(); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script, "solve", SNAPSHOT, YINGKOU, "--method", "wait"],
        capture_output=True,
        text=True,
        check=True,
    )
    loaded = set(done.stdout.splitlines()[-1].split())
    assert "numba" in loaded
    assert not loaded & {"fastapi", "sqlalchemy", "celery", "matplotlib", "httpx", "xlsxwriter"}


def test_ctrl_c_prints_the_best_plan_so_far(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    snapshot = tiled(25)
    command = [
        MAKEWAY,
        "solve",
        as_file(0, snapshot),
        as_file(1, storm(snapshot, time_limit_s=40)),
        "--json",
    ]
    with (
        open("out", "w") as out,
        subprocess.Popen(command, stdout=out, stderr=subprocess.PIPE, text=True) as solving,
    ):
        assert any("best total" in line for line in solving.stderr)
        solving.send_signal(signal.SIGINT)
        assert solving.wait(60) == 0
    assert json.loads(Path("out").read_text())["search"]["stopped_by"] == "cancelled"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "nowhere.json", YINGKOU], "nowhere.json"),
        (["solve", SNAPSHOT, "."], "directory"),
        (["solve", SNAPSHOT, os.devnull], "is empty"),
        (["solve", YINGKOU], "Give a snapshot and a request"),
        (["solve", YINGKOU, SNAPSHOT], "yingkou-closure.json"),
        (
            ["solve", SNAPSHOT, {"events": [{"type": "vessel_delay", "vessel": "Z\n", "hours": 1}]}],
            "2.json: ",
        ),
        (["solve", SNAPSHOT, {"events": [], "based_on": "plan_1"}], "--based-on FOLDER"),
        (["solve", SNAPSHOT, {"events": [], "options": 5}, "--seed", "1"], "options is 5"),
        (["solve", SNAPSHOT, YINGKOU, "--time-limit", "nan"], "The flags: options.time_limit_s is NaN"),
        (["solve", SNAPSHOT, YINGKOU, "--seed", "x"], "--seed"),
        (["solve", SNAPSHOT, YINGKOU, "--threads", "0"], "threads is 0"),
        (["solve", SNAPSHOT, YINGKOU, "--timezone", "Mars/Olympus"], "Mars/Olympus"),
        (["solve", SNAPSHOT, YINGKOU, "--export", "plan.pdf"], ".xlsx"),
        (["solve", SNAPSHOT, YINGKOU, "--export", "no/plan.csv"], "No such file"),
        (["solve", "--based-on", ".", YINGKOU], "snapshot.json"),
        (["study", SNAPSHOT, YINGKOU], "sweep is missing"),
        (["convert", example(), "1.json"], "also an input"),
        (["convert", SNAPSHOT, "out.pdf"], ".xlsx"),
        (["launch"], "invalid choice"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(makeway, arguments, words):
    status, out, err = makeway(*arguments)
    assert (status, out, len(err.splitlines())) == (2, "", 1), err
    assert words in err


def test_no_valid_plan_gets_status_1_and_names_the_cargo(makeway):
    snapshot = example()
    del snapshot["charter"]
    snapshot["cargo"][0] |= {"id": "too-much", "teu": 100_000}
    status, out, err = makeway("solve", snapshot, YINGKOU, "--time-limit", "1")
    assert (status, out) == (1, "")
    assert "too-much" in err.splitlines()[-1]


def test_a_study_gives_a_row_for_each_point(makeway):
    study = example("yingkou-closure") | {"options": QUICK, "sweep": {"ports": ["CNXMN", "CNYIK"]}}
    status, out, _ = makeway("study", SNAPSHOT, study, "--json")
    costs = {row["point"]["port"]: row["figures"]["recovery_cost"] for row in json.loads(out)["rows"]}
    assert status == 0
    # Xiamen's first call comes after the closure has ended.
    assert costs == pytest.approx({"CNXMN": 0, "CNYIK": YINGKOU_WAIT_TOTAL - UNDISRUPTED_TOTAL}, abs=40)


def test_validate_lists_every_fault_and_checks_a_request_too(makeway):
    snapshot = example()
    snapshot["cargo"][0]["teu"] = snapshot["cargo"][5]["teu"] = 0
    status, _, err = makeway("validate", snapshot)
    assert (status, ["Cargo 1" in err, "Cargo 6" in err], len(err.splitlines())) == (2, [True, True], 2)
    status, out, _ = makeway("validate", SNAPSHOT, YINGKOU)
    assert status == 0
    assert "17 ports, 8 vessels, 48 calls and 32 cargoes. The request fits it." in out
    assert makeway("validate", SNAPSHOT, example("yingkou-closure") | {"sweep": {}})[0] == 2


@pytest.mark.parametrize("output", ["out.xlsx", "out.zip", "out", "out.json"])
def test_convert_loses_nothing_there_and_back(makeway, output):
    assert makeway("convert", SNAPSHOT, output)[0] == 0
    files = sorted(Path(output).iterdir()) if output == "out" else [output]
    assert Snapshot.model_validate_json(makeway("convert", *files, "-")[1]) == Snapshot.model_validate(
        example()
    )


def refusal(*arguments, **settings):
    done = subprocess.run(
        [MAKEWAY, *arguments], env=environment(**settings), capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 1
    (line,) = done.stderr.splitlines()
    return line


def test_serve_refuses_to_listen_beyond_loopback_without_keys(tmp_path):
    assert "MAKEWAY_API_KEYS" in refusal("serve", "--host", "0.0.0.0", "--port", "0", data_dir=tmp_path)


def test_serve_says_when_its_port_is_taken(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in refusal("serve", "--port", str(taken.getsockname()[1]), data_dir=tmp_path)


def test_a_worker_says_that_it_needs_a_broker():
    assert "MAKEWAY_BROKER_URL" in refusal("worker")


def test_the_demo_recovers_each_disruption_and_keeps_serving_until_ctrl_c(tmp_path):
    """`--exit` is run by .ci/check_install.py, on the installed package."""
    env = environment(data_dir=tmp_path, workers=1)
    with Process([MAKEWAY, "demo", "--port", "0"], tmp_path / "log", env) as demo:
        until(lambda: "Ctrl-C stops" in demo.output() or not demo.running())
        for words in ("Yingkou is closed", "Xiamen is closed", "Bab el-Mandeb is closed"):
            assert words in demo.output()
        assert demo.output().count("/plans/plan_") >= 3
        where = re.findall(r"http://127\.0\.0\.1:\d+/plans/\w+", demo.output())[-1]
        assert httpx.get(where, trust_env=False).json()["status"] == "succeeded"
        demo.send(signal.SIGINT)
        assert demo.handle.wait(30) == 0
        assert "Traceback" not in demo.output()


@pytest.mark.parametrize("flags", [[], ["--avoid", "Red Sea", "--ets-per-t", "70"]])
def test_two_spreadsheets_are_enough_to_close_the_red_sea(makeway, flags):
    Path("schedule.csv").write_text(liner.SCHEDULE_CSV)
    Path("bookings.csv").write_text(liner.BOOKINGS_CSV)
    request = {"events": [liner.closed()], "options": liner.QUICK}
    reading = ["--timezone", "UTC", "--assume-typical", *flags]
    status, out, _ = makeway("solve", "schedule.csv", "bookings.csv", request, "--json", *reading)
    first_in_europe = json.loads(out)["vessels"][0]["calls"][1]
    assert (status, first_in_europe["via"], first_in_europe["diverted"]) == (0, [], not flags)
    assert first_in_europe["distance_nmi"] > 11_000  # round the Cape


def test_only_a_workbook_is_written_as_a_long_range_schedule(makeway):
    assert makeway("convert", SNAPSHOT, "out.xlsx", "--format", "long-range")[0] == 0
    assert "8 vessels, 48 calls and 0 cargoes" in makeway("validate", "out.xlsx", "--assume-typical")[1]
    assert "must end in .xlsx" in makeway("convert", SNAPSHOT, "out.zip", "--format", "long-range")[2]
    assert "Add --export FILE.xlsx" in makeway("solve", SNAPSHOT, YINGKOU, "--format", "long-range")[2]
