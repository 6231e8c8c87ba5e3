import pytest

from benchmarks import cli
from benchmarks.cli import main
from benchmarks.generator import Recipe, generate
from benchmarks.report import BEGIN, END
from scheduling.engine import files
from tests.problems import booking, problem

PAGE = f"Before.\n\n{BEGIN}\nOld figures.\n{END}\n\nAfter.\n"


@pytest.fixture
def page_file(tmp_path):
    (path := tmp_path / "page.md").write_text(PAGE)
    return path


@pytest.fixture
def tiny(tmp_path):
    files.write(path := tmp_path / "tiny.json", generate(Recipe(10, open_ended=True)))
    return path


def rows(text):
    heading, _, *lines = (
        [cell.strip() for cell in line[1:-1].split("|")]
        for line in text.splitlines()
        if line.startswith("|")
    )
    return [dict(zip(heading, line, strict=True)) for line in lines]


def number(cell):
    return float(cell.replace(",", "").removesuffix("%"))


def test_the_table_holds_the_figures_of_the_plans(tiny, page_file, tmp_path, capsys):
    methods = ["--method", "joint", "--method", "greedy"]
    assert main([str(tiny), *methods, "--keep", str(tmp_path), "--write", str(page_file)]) == 0
    printed = capsys.readouterr().out
    assert page_file.read_text() == f"Before.\n\n{BEGIN}\n\n{printed}\n{END}\n\nAfter.\n"
    assert str(tmp_path) not in printed

    greedy, joint = rows(printed)
    assert (greedy["Problem"], greedy["Bookings"], greedy["Bound"]) == ("tiny.json", "10", "")
    for row, method in (greedy, "greedy"), (joint, "joint"):
        plan = files.read_plan(tmp_path / f"tiny.json.{method}.plan.json")
        assert row["Method"] == plan.method == method
        assert number(row["km"]) == round(plan.km, 1)
        assert number(greedy["Solo km"]) == round(plan.solo_km, 1)
        assert number(row["Saved"]) == round(100 * (plan.solo_km - plan.km) / plan.solo_km, 1)
        assert number(row["MB"]) > 20
    assert (joint["Bound"], joint["Gap"], joint["Notes"]) == (joint["km"], "0.00%", "proven")


def test_vroom_has_a_row(tiny, capsys):
    pytest.importorskip("vroom")
    assert main([str(tiny), "--method", "vroom"]) == 0
    (row,) = rows(capsys.readouterr().out)
    assert row["Method"] == "VROOM"
    assert 0 < number(row["km"]) < number(row["Solo km"])
    assert "drives break a rule" in row["Notes"]


def test_a_failed_run_is_shown_and_leaves_the_page_alone(tiny, page_file, tmp_path, capsys):
    (tmp_path / "tiny.json.greedy.plan.json").mkdir()
    options = ["--method", "greedy", "--keep", str(tmp_path), "--write", str(page_file)]
    assert main([str(tiny), *options]) == 1
    (row,) = rows(capsys.readouterr().out)
    assert row["km"] == ""
    assert "it is a folder" in row["Notes"]
    assert page_file.read_text() == PAGE


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("day-5", "day-5 is neither a file nor one of day-50, "),
        ("page.md", "is not valid JSON"),
        ("tiny.json ./tiny.json", "Two problems are called tiny.json"),
        ("tiny.json --write tiny.json", f"needs the line {BEGIN}"),
        ("tiny.json --write none.md", "Cannot read none.md"),
        ("tiny.json --keep page.md", "Cannot make the folder"),
        ("limited.json --method vroom", "not for VROOM, as it has a limit on driver wait"),
        ("tiny.json", "VROOM is not installed"),
    ],
)
def test_bad_input_is_refused_before_any_run(
    arguments, message, tiny, page_file, tmp_path, monkeypatch, capsys
):
    files.write(tmp_path / "limited.json", problem(booking("A")))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli, "find_spec", lambda name: None)
    assert main(arguments.split()) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert printed.out == ""
