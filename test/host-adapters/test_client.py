import json
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from layerwright import BadInput, Cancelled, Engine, EngineUnavailable, NoPlan, connection, input_file, save
from layerwright.websocket import mask


def volume(engine, params):
    return round(engine.call("truss.optimize", params)["volume"], 6)


def test_progress_comes_on_the_calling_thread(home, tiny):
    seen = []
    with Engine.connect() as engine:
        engine.call("truss.optimize", tiny, lambda fraction, _: seen.append((fraction, threading.current_thread())))
    assert seen[-1][0] == 1
    assert {thread for _, thread in seen} == {threading.current_thread()}


def test_errors_have_their_kind_and_field(home, tiny):
    with Engine.connect() as engine:
        with pytest.raises(BadInput, match='Did you mean "maxLength"') as raised:
            engine.call("truss.optimize", {**tiny, "maxLenght": 1})
        assert (raised.value.code, raised.value.path) == (-32602, "maxLenght")
        with pytest.raises(NoPlan, match="mechanism"):
            engine.call("truss.optimize", {**tiny, "supports": [{"at": [0, 0, 0]}]})
        for unsendable in (float("nan"), {1, 2}):
            with pytest.raises(BadInput, match="cannot be sent"):
                engine.call("truss.optimize", {**tiny, "maxLength": unsendable})
        assert volume(engine, tiny) == 200
    with pytest.raises(EngineUnavailable, match="closed"):
        engine.call("rpc.discover")


def test_an_oversized_request_is_refused_before_it_costs_the_connection(home, tiny, monkeypatch):
    monkeypatch.setattr(connection, "MESSAGE_LIMIT", 2**20)
    with Engine.connect() as engine:
        with pytest.raises(BadInput, match="limit of 1 MiB"):
            engine.call("truss.optimize", {"padding": "x" * 2**20})
        assert volume(engine, tiny) == 200


def test_a_job_that_is_given_up_frees_its_worker(home, tiny, slow):
    def interrupt(*_):
        raise KeyboardInterrupt

    with Engine.connect() as engine:
        for _ in range(os.cpu_count() + 1):
            cancel = threading.Event()
            with pytest.raises(Cancelled):
                engine.call("truss.optimize", slow, lambda *_, cancel=cancel: cancel.set(), cancel=cancel)
            with pytest.raises(KeyboardInterrupt):
                engine.call("truss.optimize", slow, interrupt)
        messages = []
        engine.call("truss.optimize", tiny, lambda _, message: messages.append(message))
    assert messages[0] == "Starting"


def test_finish_gives_the_best_plan_so_far_or_cancels(home, slow):
    def finished(method, params):
        finish = threading.Event()
        return engine.call(method, params, lambda *_: finish.set(), finish=finish)

    mesh = input_file(Path(__file__).parents[2] / "examples/angle.stl")
    with Engine.connect() as engine:
        result = finished("sequence.optimize", {"mesh": mesh, "voxelSize": 2.5, "iterations": 10_000, "outputs": []})
        assert any("cut short on request" in warning for warning in result["warnings"])
        with pytest.raises(Cancelled):
            finished("truss.optimize", slow)


def test_threads_share_a_connection(home, tiny):
    jobs = [{**tiny, "material": {"tension": stress, "compression": stress}} for stress in (10, 20, 40, 50, 100)]
    with Engine.connect() as engine, ThreadPoolExecutor(5) as threads:
        assert list(threads.map(lambda job: volume(engine, job), jobs)) == [2000, 1000, 500, 400, 200]


def test_a_killed_engine_fails_its_call_and_is_started_again(home, tiny, slow):
    with Engine.connect() as engine:
        first = home.pid
        with pytest.raises(EngineUnavailable, match="ended before the job did"):
            engine.call("truss.optimize", slow, lambda _, news: news == "Starting" and os.kill(first, signal.SIGKILL))
        assert volume(engine, tiny) == 200
        assert home.pid != first


def test_a_saved_result_goes_back_in_as_a_large_file(home, tiny, tmp_path):
    with Engine.connect() as engine:
        path = save(engine.call("truss.optimize", {**tiny, "outputs": ["stl"]}), tmp_path / "out")
        assert sorted(file.name for file in path.parent.glob("[!.]*")) == ["result.json", "truss.stl"]
        assert "files" not in json.loads(path.read_text())
        path.write_text(path.read_text() + " " * 10**6)
        assert engine.call("truss.orient", {"plan": input_file(path)})["printableShare"] == 1
    with pytest.raises(BadInput, match=r"Cannot read .*nowhere"):
        input_file(tmp_path / "nowhere.stl")


def test_a_result_cannot_name_a_file_outside_its_folder(tmp_path):
    with pytest.raises(BadInput, match="not a plain file name"):
        save({"files": {"../elsewhere": ""}}, tmp_path / "out")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("size", [0, 1, 5, 1023])
def test_masking_is_a_plain_xor(size):
    payload, key = bytes(i * 7 % 256 for i in range(size)), b"\x01\x80\xff\x5a"
    assert mask(payload, key) == bytes(byte ^ key[i % 4] for i, byte in enumerate(payload))
