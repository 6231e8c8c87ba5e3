from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from scheduling.api import schema
from scheduling.api.access import PLANNERS
from scheduling.api.errors import ApiError
from scheduling.api.paging import NewestFirst
from scheduling.api.serializers.filters import RunFilters
from scheduling.api.serializers.planning import NewRunSerializer, RunSerializer
from scheduling.api.serializers.strict import Body
from scheduling.api.views.base import ApiView, ListView
from scheduling.plans.models import Policy, Run
from scheduling.plans.runs import request_run, stop_run


class Runs(ListView):
    roles, serializer_class, filters = PLANNERS, RunSerializer, RunFilters
    pagination_class = NewestFirst

    @extend_schema("list_runs", responses=RunSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Newest first."""
        return self.page(Run.objects.select_related("started_by"))

    @extend_schema(
        "start_run",
        request=NewRunSerializer,
        examples=schema.example({"day": "2028-03-14", "method": "two-stage"}),
        responses={202: RunSerializer, 409: schema.failure("Another method is under way.")},
    )
    def post(self, request: Request) -> Response:
        """Plan a day, as a draft. If the day has a run under way, that one is the answer."""
        data = self.read(NewRunSerializer)
        method = data.get("method", "")
        run = request_run(data["day"], self.token.user, method)
        if method and method != (run.method or Policy.load().method):
            message = _("Run %d is under way with another method. Stop it, or wait.")
            raise ApiError(409, message % run.pk)
        response = self.show(run, 202)
        response["Location"] = request.build_absolute_uri(reverse("api:run", args=[run.pk]))
        return response


class OneRun(ApiView):
    roles, serializer_class = PLANNERS, RunSerializer

    @extend_schema("read_run")
    def get(self, request: Request, id: int) -> Response:
        """Ask again until its status is done, failed or cancelled."""
        return self.show(get_object_or_404(Run, pk=id))


class StopRun(ApiView):
    roles, serializer_class = PLANNERS, RunSerializer

    @extend_schema("stop_run", request=None)
    def post(self, request: Request, id: int) -> Response:
        """A search ends with its best plan so far. A queued run never starts."""
        run = get_object_or_404(Run, pk=id)
        self.read(Body)
        stop_run(run, self.token.user)
        run.refresh_from_db()
        return self.show(run)
