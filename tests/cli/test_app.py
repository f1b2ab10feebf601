import json

import pytest

from lalimit.cli import main
from lalimit.model import reader


def run(capsys, *arguments):
    with pytest.raises(SystemExit) as ended:
        main(list(arguments))
    return ended.value.code, *capsys.readouterr()


@pytest.mark.parametrize("arguments", [("solve", "none.toml"), ("solve", "--gap", "wide"), ("slove",)])
def test_bad_input_is_one_json_object_and_no_traceback(capsys, arguments):
    code, out, err = run(capsys, *arguments, "--json")
    assert (code, json.loads(out)["status"]) == (2, "invalid")
    assert json.loads(out)["message"] == err.strip()


def test_a_fault_of_the_program_shows_its_traceback_only_when_asked(capsys, monkeypatch):
    monkeypatch.setattr(reader, "load", lambda *_, **__: 1 / 0)
    code, _, err = run(capsys, "solve", "wall.toml")
    assert (code, len(err.splitlines())) == (3, 1)
    assert "ZeroDivisionError" in err and "--traceback" in err
    assert "Traceback (most recent call last)" in run(capsys, "solve", "wall.toml", "--traceback")[2]
