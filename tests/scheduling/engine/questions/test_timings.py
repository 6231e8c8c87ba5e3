from benchmarks.questions import main
from scheduling.engine import files
from tests.scheduling.engine.questions.days import random_day


def test_the_benchmark_asks_about_every_booking_and_drive(tmp_path, capsys):
    _, problem, plan = random_day(1)
    paths = tmp_path / "problem.json", tmp_path / "plan.json"
    files.write(paths[0], problem)
    files.write(paths[1], plan)
    assert main(list(map(str, paths))) == 0
    printed = capsys.readouterr().out
    for name, asked in ("best_places", 8), ("try_drive", len(plan.drives)), ("why_not_together", 7):
        assert f"| `{name}` | {asked} |" in printed

    files.write(paths[0], problem.only([]))
    assert main(list(map(str, paths))) == 2
    assert "does not fit its problem" in capsys.readouterr().err
