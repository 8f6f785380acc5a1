"""Progress where standard error is no terminal."""

from egoreport.cli.console import ProgressLines


def lines(capsys, *stages):
    """Return what is printed of stages that each do one unit of work a second."""
    seconds = iter(range(10_000))
    progress = ProgressLines(lambda: next(seconds))
    for task, total in stages:
        for done in range(1, total + 1):
            progress(task, done, total)
    return capsys.readouterr().err.splitlines()


def test_long_work_gets_an_estimate_in_its_first_seconds_and_then_a_line_a_minute(capsys):
    assert lines(capsys, ("Planning", 5), ("Sizing by simulation", 183)) == [
        "Sizing by simulation: 1% done, about 3 minutes left.",
        "Sizing by simulation: 34% done, about 2 minutes left.",
        "Sizing by simulation: 67% done, about 60 seconds left.",
    ]


def test_quick_work_prints_nothing(capsys):
    assert lines(capsys, ("Simulating trials", 15), ("Simulating trials", 15), ("Writing", 1)) == []
