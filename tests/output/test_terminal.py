"""What a terminal shows, as against a pipe."""

import contextlib
import os
import re
import subprocess
import sys

import pytest
from support import CASES, ROOT

pty = pytest.importorskip("pty")
TUBE = CASES / "published-ratio-2.toml"
ESCAPE = r"\x1b\[[0-9;?]*[A-Za-z]"


def on_a_terminal(*arguments, **environment):
    ours, theirs = pty.openpty()
    inherited = {name: value for name, value in os.environ.items() if "COLOR" not in name and "TTY" not in name}
    environment = inherited | {"TERM": "xterm", "COLUMNS": "80", "PYTHONUTF8": "1"} | environment
    command, chunks = [sys.executable, *map(str, arguments)], []
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, cwd=ROOT, env=environment) as process:
        os.close(theirs)
        with contextlib.suppress(OSError):  # which is how Linux says that the other end is closed
            while chunk := os.read(ours, 65536):
                chunks.append(chunk)
    os.close(ours)
    assert process.returncode == 0
    return b"".join(chunks).decode()


@pytest.mark.parametrize("command", ["unload", "sweep-pressure"])
def test_the_headline_comes_first_and_nothing_of_the_plain_summary_is_lost(cli, tmp_path, command):
    arguments = command, TUBE, "--set", "title=[bold]:smile: [/x]", "--set", "service.pressure=700", "--out", tmp_path
    drawn, plain = on_a_terminal("-m", "autofret", *arguments), cli(*arguments)
    text = re.sub(ESCAPE, "", drawn)
    text = text[text.index(f"autofret {command}:") :]
    title, frame, *rest = text.splitlines()
    assert title == f"autofret {command}: [bold]:smile: [/x]" and frame.startswith("╭")
    assert "bore" in " ".join(rest[:2]) and text.index("╰") < text.index("radii")
    assert set(plain.out.split() + plain.err.split()) <= set(text.split())
    assert "\x1b[" in drawn and "\x1b" not in plain.out + plain.err


def test_no_colour_on_request(tmp_path):
    arguments = "-m", "autofret", "unload", TUBE, "--set", "service.pressure=700", "--out", tmp_path
    coloured, plain = on_a_terminal(*arguments), on_a_terminal(*arguments, NO_COLOR="1")
    assert re.search(r"\x1b\[[0-9;]*3[0-7]m", coloured) and not re.search(r"\x1b\[[0-9;]*3[0-7]m", plain)


WORK = """
import sys, time
from autofret.output import terminal

terminal.PATIENCE = float(sys.argv[1])
with terminal.progress("working", sys.argv[2] == "wanted") as counted:
    counted(3, 7)
    time.sleep(1.5)
"""


def test_progress_is_shown_for_slow_work_on_a_terminal_only():
    assert re.search("working.*3/7", on_a_terminal("-c", WORK, 0, "wanted"))
    assert on_a_terminal("-c", WORK, 60, "wanted") == on_a_terminal("-c", WORK, 0, "quiet") == ""
    assert subprocess.run([sys.executable, "-c", WORK, "0", "wanted"], capture_output=True, check=True).stderr == b""
