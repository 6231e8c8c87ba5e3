"""The geocoder's answers, kept in the database."""

import hashlib
from collections.abc import Iterable
from contextlib import closing
from datetime import timedelta

from django.utils import timezone

from tinkerplan.geo.models import GeocoderAnswer
from tinkerplan.geo.pdok import House, Question, find_house
from tinkerplan.geo.server import Server, ServerError, side_by_side

SECONDS = 3
KEPT = timedelta(days=90)
# A new house soon gets into the register.
MISS_KEPT = timedelta(days=1)
BATCH = 200


class Geocoder:
    def __init__(self, url: str) -> None:
        self.server = Server("geocoder", url, SECONDS, rests=True)
        self.houses: dict[Question, House | None] = {}
        self.unanswered: set[Question] = set()

    def look_up(self, questions: Iterable[Question]) -> None:
        new = [q for q in dict.fromkeys(questions) if q not in self.houses]
        with closing(self.server):
            for start in range(0, len(new), BATCH):
                self._look_up({self._key(q): q for q in new[start : start + BATCH]})

    def _look_up(self, questions: dict[str, Question]) -> None:
        now = timezone.now()
        for row in GeocoderAnswer.objects.filter(key__in=questions):
            if now - row.fetched_at < (KEPT if row.house else MISS_KEPT):
                self.houses[questions[row.key]] = House(*row.house) if row.house else None
        todo = [question for question in questions.values() if question not in self.houses]
        answers = dict(filter(None, side_by_side(self._ask, todo, lambda: not self.server.down)))
        self.houses |= dict.fromkeys(todo) | answers
        self.unanswered |= {*todo} - answers.keys()
        rows = [GeocoderAnswer(key=self._key(q), house=h or []) for q, h in answers.items()]
        GeocoderAnswer.objects.bulk_create(
            # In one order, so that two imports cannot deadlock.
            sorted(rows, key=lambda row: row.key),
            update_conflicts=True,
            unique_fields=["key"],
            update_fields=["house", "fetched_at"],
        )

    def _ask(self, question: Question) -> tuple[Question, House | None] | None:
        try:
            return question, find_house(self.server, question)
        except ServerError:
            return None

    def _key(self, question: Question) -> str:
        parts = self.server.number, *question.street, question.postcode, question.town
        return hashlib.sha256(repr(parts).encode()).hexdigest()
