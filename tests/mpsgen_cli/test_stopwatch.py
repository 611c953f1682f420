from types import SimpleNamespace

from mpsgen.progress import listening, stage
from mpsgen_cli import stopwatch


def test_each_second_counts_once_for_the_innermost_stage(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(stopwatch, "time", SimpleNamespace(monotonic=lambda: clock.now))
    watch = stopwatch.Stopwatch()
    with listening(watch):
        for phase in ("parsing", "evaluating"):
            with stage(phase):
                clock.now += 1
        with stage("solving"):
            clock.now += 30
            with stage("verifying"):
                clock.now += 4
        clock.now += 0.5
    assert str(watch) == (
        "took 36.5 s: compiling 2.0 s, solving 30.0 s, verifying 4.0 s, the rest 0.5 s"
    )
