from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from scheduling.api.access import PLANNERS
from scheduling.api.serializers.drives import DriveSerializer
from scheduling.api.serializers.filters import DriveFilters
from scheduling.api.views.base import ApiView, ListView
from scheduling.plans.changes import outdated
from scheduling.plans.display import ShownDrive, shown_drives
from scheduling.plans.models import Drive, PlanStatus
from tinkerplan.accounts.models import Role


class DriveView(ApiView):
    roles, serializer_class = (*PLANNERS, Role.CARRIER), DriveSerializer
    _outdated: set[int] | None = None

    def visible(self) -> QuerySet[Drive]:
        if self.token.user.role in PLANNERS:
            return Drive.objects.all()
        return Drive.objects.filter(carrier=self.token.carrier, plan__status=PlanStatus.PUBLISHED)

    def arranged(self, drives: Sequence[Drive]) -> list[ShownDrive]:
        rows = Drive.objects.filter(pk__in=[drive.pk for drive in drives]).order_by("id")
        rows = rows.select_related("plan").defer("plan__problem", "plan__solution")
        shown = shown_drives(rows, ())
        self._outdated = outdated(party.placement for drive in shown for party in drive.parties)
        return shown

    def get_serializer_context(self) -> dict[str, Any]:
        return {**super().get_serializer_context(), "outdated": self._outdated}


class Drives(DriveView, ListView):
    filters = DriveFilters

    @extend_schema("list_drives", responses=DriveSerializer(many=True))
    def get(self, request: Request) -> Response:
        """A carrier gets only its own firm's published drives."""
        return self.page(self.visible().only("id"), self.arranged)


class OneDrive(DriveView):
    @extend_schema("read_drive")
    def get(self, request: Request, id: int) -> Response:
        return self.show(self.arranged([get_object_or_404(self.visible(), pk=id)])[0])
