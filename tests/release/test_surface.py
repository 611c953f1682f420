"""A program written against a release keeps working: nothing that it offered may go."""

import shutil

import pytest

from tests.release import surface

RELEASES = {commit: surface.released(commit) for commit in surface.STORED}


@pytest.fixture(params=list(RELEASES))
def release(request, tmp_path, monkeypatch):
    """What a release offered. The test runs among copies of the files that it stored."""
    shutil.copytree(surface.STORED[request.param], tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return RELEASES[request.param]


def assert_takes_released_calls(name, released, now):
    current = {parameter: (kind, optional) for parameter, kind, optional in now}
    for position, (parameter, kind, optional) in enumerate(released):
        if kind == "VAR_KEYWORD":
            continue  # its keywords may be spelt out, and the calls below try them
        assert parameter in current, f"{name} lost {parameter}"
        assert current[parameter][1] or not optional, f"{name} now needs {parameter}"
        if kind == "KEYWORD_ONLY":
            assert "KEYWORD" in current[parameter][0], f"{name}: {parameter}"
        else:
            assert now[position][:2] == [parameter, kind], f"{name} moved {parameter}"
    known = {parameter for parameter, _, _ in released}
    for parameter, kind, optional in now:
        assert parameter in known or optional or "VAR" in kind, f"{name} now needs {parameter}"


def test_exports_take_the_released_arguments(release):
    now = surface.exports()
    assert set(release["exports"]) <= set(now)
    for name, released in release["exports"].items():
        assert_takes_released_calls(name, released, now[name])


def test_check_takes_the_keywords_of_read(release):
    import mpsgen

    options = {"format": "fixed", "lenient": True, "maximize": False, "limits": mpsgen.Limits()}
    findings = mpsgen.check("objsense.mps", **options)
    assert isinstance(findings, list)
    assert "objsense" in " ".join(finding.kind for finding in findings)


def test_results_keep_their_attributes_and_methods(release):
    results = surface.results()
    for name in release["results"]:
        result = results[name]
        now = surface.attributes(result)
        assert set(release["results"][name]) <= set(now), name
        for attribute, released in release["results"][name].items():
            if released is not None:
                assert_takes_released_calls(f"{name}.{attribute}", released, now[attribute])
        if name in release["tuples"]:
            assert list(result._fields) == release["tuples"][name], "programs may unpack it"


def test_commands_keep_their_flags(release):
    now = surface.flags()
    for command, flags in release["flags"].items():
        for flag, (takes_value, required, choices) in flags.items():
            now_takes_value, now_required, now_choices = now[command][flag]
            assert now_takes_value == takes_value, (command, flag)
            assert required or not now_required, (command, flag)
            assert not now_choices or (choices and set(choices) <= set(now_choices)), flag
        assert {flag for flag, about in now[command].items() if about[1]} <= set(flags)


@pytest.mark.parametrize(
    ("release", "command"),
    [(commit, command) for commit in RELEASES for command in RELEASES[commit]["json"]],
    indirect=["release"],
)
def test_json_keeps_its_keys_and_exit_status(cli, release, command):
    status, keys = release["json"][command]
    done = cli(*command.split(), "--json")
    assert done.status == status
    assert set(keys) - surface.key_paths(done.json) == set()
