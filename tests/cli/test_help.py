"""``--help`` and ``--version``."""

import re
import typing

import pytest
import typer

import patterncraft as pc
from patterncraft.cli import app
from patterncraft.network.presets import PRESETS
from patterncraft.network.settings import Power, Precoder, Setting

COMMANDS = typer.main.get_command(app).commands


def test_version(cli):
    outcome = cli("--version")
    assert (outcome.status, outcome.stdout) == (0, f"patterncraft {pc.__version__}\n")


@pytest.mark.parametrize("name", COMMANDS)
def test_help_lists_every_flag_in_the_users_terms(cli, name):
    text = cli(name, "--help").stdout
    flags = {flag for each in COMMANDS[name].params for flag in each.opts if flag[0] == "-"}
    assert set(re.findall(r"^  (--[\w-]+)", text, re.M)) == flags | {"--help"}
    assert re.findall(r"<\w+[>\[]|\[\[|\{\w|\[default|\bNone\b|\x08", text) == []
    assert f"\n  {name} " in cli("--help").stdout


def test_help_names_every_choice(cli):
    words = re.findall(r"[\w-]+", re.sub(r"-\n +", "-", cli("rank", "--help").stdout))
    choices = [choice for kind in (Setting, Precoder, Power) for choice in typing.get_args(kind)]
    assert {*choices, *PRESETS} - set(words) == set()
