"""Letting `kill` unwind a process of our own, so that it leaves no unfinished file or child."""

import signal


def unwind_on_termination() -> None:
    """From now on SIGTERM and SIGHUP raise `SystemExit`, unless they are ignored, as by nohup."""
    fatal = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    taken = [number for number in fatal if signal.getsignal(number) == signal.SIG_DFL]

    def unwind(number: int, _: object) -> None:
        for each in taken:  # `timeout` signals twice, and the second must not cut the clean-up
            signal.signal(each, lambda *_: None)
        raise SystemExit(128 + number)

    for number in taken:
        signal.signal(number, unwind)
