"""The table of response times, and whether they meet the goal."""

from collections import defaultdict
from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

GOAL_SECONDS, GOAL_SHARE = 0.3, 0.95


class Answer(NamedTuple):
    page: str
    seconds: float
    # What was wrong with it.
    fault: str = ""


def quick_share(answers: Sequence[Answer]) -> float:
    return sum(answer.seconds < GOAL_SECONDS for answer in answers) / max(1, len(answers))


def meets_goal(answers: Sequence[Answer]) -> bool:
    return quick_share(answers) >= GOAL_SHARE and not any(answer.fault for answer in answers)


def table(answers: Sequence[Answer]) -> str:
    pages = defaultdict(list)
    for answer in answers:
        pages[answer.page].append(answer)
    head = ["| Page | Times | p50 ms | p95 ms | Most ms | Errors |", "|---" + "|--:" * 5 + "|"]
    rows = [_row(page, pages[page]) for page in sorted(pages)]
    return "\n".join([*head, *rows, _row("**All**", answers)])


def _row(page: str, answers: Sequence[Answer]) -> str:
    times = sorted(1000 * answer.seconds for answer in answers) or [0]
    cells = " | ".join(f"{times[ceil(share * len(times)) - 1]:,.0f}" for share in (0.5, 0.95, 1))
    return f"| {page} | {len(answers):,} | {cells} | {sum(bool(a.fault) for a in answers)} |"
