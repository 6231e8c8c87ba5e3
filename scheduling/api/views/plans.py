from django.db.models import Prefetch, QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from scheduling.api import schema
from scheduling.api.access import PLANNERS
from scheduling.api.errors import ApiError
from scheduling.api.paging import NewestFirst
from scheduling.api.serializers.filters import PlanFilters
from scheduling.api.serializers.planning import PlanSerializer
from scheduling.api.serializers.strict import Body
from scheduling.api.views.base import ApiView, ListView
from scheduling.engine.files import as_json
from scheduling.engine.plan import Plan as Solution
from scheduling.plans.models import Placement, Plan, PlanRoads
from scheduling.plans.publishing import PublishError, publish
from scheduling.plans.stored_roads import LONG_LISTS, whole_problem


def plans() -> QuerySet[Plan]:
    unplanned = Placement.objects.filter(pickup=None).select_related("booking").order_by("id")
    rows = Plan.objects.defer("problem", "solution").select_related("created_by", "published_by")
    return rows.prefetch_related(
        Prefetch("placements", unplanned, to_attr="unplanned"),
        Prefetch("roads", PlanRoads.objects.defer(*LONG_LISTS)),
    )


class Plans(ListView):
    roles, serializer_class, filters = PLANNERS, PlanSerializer, PlanFilters
    pagination_class = NewestFirst

    @extend_schema("list_plans", responses=PlanSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Newest first. With `day`, that day's versions."""
        return self.page(plans())


class OnePlan(ApiView):
    roles, serializer_class = PLANNERS, PlanSerializer

    @extend_schema("read_plan")
    def get(self, request: Request, id: int) -> Response:
        return self.show(get_object_or_404(plans(), pk=id))


class ProblemFile(ApiView):
    roles = PLANNERS

    @extend_schema("read_problem_file", responses=dict)
    def get(self, request: Request, id: int) -> Response:
        """What this version was made from, without names or addresses."""
        plan = get_object_or_404(Plan.objects.only("problem"), pk=id)
        return Response(as_json(whole_problem(plan)))


class PlanFile(ApiView):
    roles = PLANNERS

    @extend_schema("read_plan_file", responses=dict)
    def get(self, request: Request, id: int) -> Response:
        """This version, as `export_day` writes it."""
        stored = get_object_or_404(Plan.objects.only("solution"), pk=id).solution
        return Response(as_json(Solution.model_validate(stored)))


class Publish(ApiView):
    roles, serializer_class = PLANNERS, PlanSerializer

    @extend_schema(
        "publish_plan",
        request=None,
        responses={200: PlanSerializer, 409: schema.failure("It is out of date. Plan again.")},
    )
    def post(self, request: Request, id: int) -> Response:
        """Make this draft the day's published version. Doing so again changes nothing."""
        plan = get_object_or_404(Plan, pk=id)
        self.read(Body)
        try:
            publish(plan, self.token.user)
        except PublishError as error:
            raise ApiError(409, str(error)) from None
        return self.show(plans().get(pk=id))
