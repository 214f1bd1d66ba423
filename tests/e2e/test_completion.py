"""Completion in bash and zsh, against what --help shows."""

import os
import pty
import re
import select
import shutil
import subprocess

import pytest

from programs import BIN, ROOT, environment, run, tool

SCRIPT = ROOT / "client/cli/completion.sh"
PATH = {"PATH": f"{BIN}:{os.environ['PATH']}"}


def offered(line):
    """What bash offers at the end of `line`."""
    script = 'source "$1"; COMP_LINE=$2 COMP_POINT=${#2}; _vane_bash; echo "${COMPREPLY[*]}"'
    done = subprocess.run(["bash", "-c", script, "-", SCRIPT, line], env=environment(PATH),
                          capture_output=True, text=True, timeout=60)
    assert not done.stderr
    return set(done.stdout.split())


def check_below(words, inherited):
    """Checks a command and those below it, and returns how many there are."""
    text = run(*words, "--help").stdout.split("\nExample")[0]
    heads = [re.sub(r"{\w+}", "", head) for head in re.findall(r"^  (-\S+)", text, re.M)]
    flags = inherited | {flag for head in heads for flag in head.split(",")}
    commands = {name for names in re.findall(r"^  ([a-z][\w-]*(?:, [\w-]+)*)", text, re.M)
                for name in names.split(", ") if "SUBCOMMAND" in text}
    assert offered(" ".join(words) + " -") == flags
    if commands:
        assert offered(" ".join(words) + " ") == commands
    return 1 + sum(check_below([*words, command], flags) for command in commands)


@pytest.mark.parametrize("program, at_least", [("vane", 25), ("vane-server", 1), ("vane-lab", 4)])
def test_every_command_and_flag_is_offered(program, at_least):
    assert check_below([program], set()) >= at_least


@pytest.mark.parametrize("line, words", [
    ("vane --server=a:1 --graph load --json del", "delete delete-vertex"),
    ("vane --graph ", ""),
    ("vane insert ", ""),
    ("vane graph create g --ids ", "number text"),
    ("vane load --date-order=", "dmy mdy"),
    ("vane load --format=m", "metis mtx"),
    ("vane-server --sync=", "always interval"),
    ("vane-server ", "")])
def test_values_and_places(line, words):
    assert offered(line) == set(words.split())


@pytest.mark.parametrize("shell, setup", [
    ("bash", "source {script}"),
    ("zsh", "autoload compinit; compinit -uD; source {script}"),
    ("zsh", "fpath=($PWD $fpath); autoload compinit; compinit -uD")])
def test_the_tab_key(shell, setup, tmp_path):
    shutil.copy(SCRIPT, tmp_path / "_vane")
    (tmp_path / "some edges.csv").touch()
    terminal, side = pty.openpty()
    command = [tool(shell), "-f" if shell == "zsh" else "--norc", "-i"]
    env = environment({**PATH, "TERM": "dumb", "HOME": str(tmp_path), "INPUTRC": "/dev/null"})

    def type_line(line, answer):
        """Control-A goes to the line's start, so the shell prints it and does not run it."""
        os.write(terminal, line.encode())
        shown = b""
        while not shown.endswith(b"ready> ") or b"<end>" not in shown:
            assert select.select([terminal], [], [], 30)[0], shown
            shown += os.read(terminal, 4096)
        assert answer in shown.decode()

    with subprocess.Popen(command, stdin=side, stdout=side, stderr=side, cwd=tmp_path, env=env,
                          start_new_session=True) as process:
        try:
            type_line("set -o emacs; unset zle_bracketed_paste; PS1='ready> '; "
                      + setup.format(script=SCRIPT) + "; printf '<%s>' end\n", "")
            for typed, words in [
                    ("vane gra\tcre\t--dir\t--ids=t\t", "<graph><create><--directed><--ids=text>"),
                    ("vane --token-file=so\tloa\tso\t",
                     "<--token-file=some edges.csv><load><some edges.csv>")]:
                type_line(typed + " end\x01printf '<%s>' \n", words)
        finally:
            process.kill()
            os.close(terminal)
            os.close(side)
