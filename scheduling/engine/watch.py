from collections.abc import Callable

from scheduling.engine.plan import Plan


class Watch:
    """Follows a method at work. This one looks away; others override what they need."""

    def step(self, percent: int, text: str) -> None:
        """The method has begun its next step."""

    def offer(self, plan: Callable[[], Plan]) -> None:
        """There is a better plan. It is written up only if it is called for."""
