from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from scheduling.engine.instance import Instance
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.summary import summary
from scheduling.plans.management.arguments import day
from scheduling.plans.models import Policy
from scheduling.plans.runs import plan_day
from scheduling.plans.stored_roads import whole_problem


class Command(BaseCommand):
    help = "Does what the nightly run does, for one day, in the foreground."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("day", type=day, metavar="DATE")
        parser.add_argument("--publish", action="store_true", help="publish the plan")

    def handle(self, *args: Any, **options: Any) -> None:
        run = plan_day(options["day"], publish=options["publish"] or Policy.load().auto_publish)
        self.stdout.write(run.log)
        if run.error or run.plan is None:
            raise CommandError(run.error or "The run was cancelled.")
        instance = Instance(whole_problem(run.plan))
        self.stdout.write(f"{run.plan}, {run.plan.status}")
        self.stdout.write(summary(instance, Solution.model_validate(run.plan.solution)))
