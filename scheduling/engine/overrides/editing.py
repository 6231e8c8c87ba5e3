"""Carrying out a planner's command. Drives that it does not name are never touched."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from scheduling.engine.adoption import Order
from scheduling.engine.difference import minutes_between
from scheduling.engine.drive_rules import broken_rules
from scheduling.engine.english import english
from scheduling.engine.overrides import commands
from scheduling.engine.overrides.flags import waivers
from scheduling.engine.overrides.mending import likely_orders, mended
from scheduling.engine.overrides.outcome import Outcome, outcome
from scheduling.engine.overrides.workshop import Wish, Workshop, harm
from scheduling.engine.questions.answers import QuestionError
from scheduling.engine.questions.catalogue import Chain
from scheduling.engine.questions.layout import Layout
from scheduling.engine.questions.orders import insertions, members, orders_of, without
from scheduling.engine.questions.remains import stripped
from scheduling.engine.trace import trace
from scheduling.engine.validator import malformed
from scheduling.engine.violations import Rule

MOST_SHIFT_HOURS = 12


def override(layout: Layout, command: commands.Command) -> Outcome:
    """Raises `QuestionError` if the command makes no sense in this plan."""
    for reference in commands.named(command):
        layout.booking(reference)
    lifts = isinstance(command, commands.Pin) and command.action == "unpin"
    edit = _Edit(layout, Workshop(layout, [] if lifts else waivers(layout)))
    getattr(edit, command.action)(command)
    return outcome(edit.shop, edit.pinned_rides, edit.apart, edit.moved)


class _Edit:
    """Has a method for each action."""

    def __init__(self, layout: Layout, shop: Workshop) -> None:
        self.layout, self.instance, self.shop = layout, layout.instance, shop
        self.pinned_rides = list(layout.instance.problem.pinned_rides)
        self.apart = [set(pair) for pair in layout.instance.problem.keep_apart]
        self.moved: list[int] = []

    def combine(self, command: commands.Combine) -> None:
        shop, onto = self.shop, self.layout.booking(command.onto)
        ride, host = self._ride(onto), self.layout.drive_of.get(onto)
        joining = [b for b in self._bookings(command.bookings) if b not in ride]
        if not joining:
            raise QuestionError(english("They already share a ride."))
        chain, wish = self._take_out(joining, host)
        chain = chain or (ride,)
        every = insertions(self.instance, np.array([ride]), joining)[0]
        orders = likely_orders(self.instance, every)
        self._pin_rides([(*members(ride), *joining)])

        def with_ride(order: Order) -> Chain:
            return tuple(order if one == ride else one for one in chain)

        whole = shop.best(map(with_ride, orders), wish)
        if not whole.new or len(chain) == 1 or wish.pinned:
            return shop.put(whole)
        # The drive's other customers do not pay for this: it is cut instead.
        alone = shop.best([(order,) for order in orders], replace(wish, succeeds=None))
        if harm(whole.new) <= harm(alone.new):
            shop.put(whole)
        elif alone.own_faults:
            self._mend(stripped(chain, ride), wish)
            shop.put(shop.best([alone.chain], replace(wish, succeeds=None)))
        else:
            self._mend(with_ride(alone.chain[0]), wish)

    def split(self, command: commands.Split) -> None:
        bookings = self._bookings(command.bookings)
        if all(len(self._ride(booking)) == 2 for booking in bookings):
            raise QuestionError(
                english("%(reference)s already rides alone.", reference=command.bookings[0])
            )
        leaving = set(bookings)
        for ride in {self._ride(booking) for booking in bookings}:
            if leaving.issuperset(ride):
                # The longest trip is the most like the ride, and keeps its place in the drive.
                leaving.remove(max(ride, key=self.instance.direct_km.item))
        self._alone(sorted(leaving))
        self._pin_rides((booking,) for booking in bookings)

    def move(self, command: commands.Move) -> None:
        self._into_drive(self._bookings(command.bookings), command.onto, command.carrier)

    def match(self, command: commands.Match) -> None:
        rides = dict.fromkeys(map(self._ride, self._bookings(command.bookings)))
        self._into_drive([b for ride in rides for b in members(ride)], command.onto, None)

    def unmatch(self, command: commands.Unmatch) -> None:
        if len(self.layout.chains[self._drive(command.booking)]) == 1:
            raise QuestionError(
                english(
                    "The ride of %(reference)s already has a drive to itself.",
                    reference=command.booking,
                )
            )
        ride = self._ride(self.layout.booking(command.booking))
        self._into_drive(members(ride), None, command.carrier)

    def reorder(self, command: commands.Reorder) -> None:
        number = self._drive(command.booking)
        drive = self.layout.drives[number]
        if sorted(command.order) != list(range(len(drive.stops))):
            raise QuestionError(
                english(
                    "The order must name each of the %(count)s stops once.", count=len(drive.stops)
                )
            )
        drive = drive.model_copy(update={"stops": tuple(drive.stops[n] for n in command.order)})
        if fault := malformed(self.instance, drive):
            raise QuestionError(
                english(
                    "%(reference)s would be dropped off before the pick-up.",
                    reference=fault.references[0],
                )
            )
        traced = trace(self.instance, [drive])[0]
        if any(fault.rule == Rule.STOP_ORDER for fault in broken_rules(self.instance, traced)):
            raise QuestionError(english("In a ride, everyone gets in before anyone gets out."))
        if (chain := tuple(orders_of(traced))) == self.layout.chains[number]:
            raise QuestionError(english("The stops are already in that order."))
        self.shop.put(self.shop.best([chain], self._pinned(number)))

    def assign(self, command: commands.Assign) -> None:
        number = self._drive(command.booking)
        drive = self.layout.drives[number]
        if drive.carrier == command.carrier and command.vehicle in (None, drive.vehicle):
            raise QuestionError(
                english(
                    "The drive is already with %(carrier)s, in a %(vehicle)s.",
                    carrier=drive.carrier,
                    vehicle=drive.vehicle,
                )
            )
        wish = replace(
            self._pinned(number), like=None, carrier=command.carrier, vehicle=command.vehicle
        )
        self.shop.put(self.shop.best([self.layout.chains[number]], wish))

    def shift(self, command: commands.Shift) -> None:
        number, booking = self._drive(command.booking), self.layout.booking(command.booking)
        ride, wish = self._ride(booking), self._pinned(number)
        now = next(s.time for s in self.layout.traced[number].stops if booking in s.bookings)
        minutes = self.instance.minutes(command.pickup) - now
        if abs(minutes) > 60 * MOST_SHIFT_HOURS:
            raise QuestionError(
                english("A ride can be shifted by %(hours)s hours at most.", hours=MOST_SHIFT_HOURS)
            )
        if not minutes_between(self.instance.moment(now, booking), command.pickup):
            raise QuestionError(
                english(
                    "%(reference)s is already picked up at that time.", reference=command.booking
                )
            )
        fixed = {ride: [time + minutes for time in self.shop.timetable.known[ride]]}
        written = self.shop.best([self.layout.chains[number]], wish, fixed=fixed)
        shifted = {*written.shifted, *self.layout.names(members(ride))}
        self.shop.put(replace(written, shifted=tuple(sorted(shifted))))

    def keep_apart(self, command: commands.KeepApart) -> None:
        if len(pair := {command.booking, command.other}) == 1:
            raise QuestionError(
                english(
                    "%(reference)s is named twice; give two bookings.", reference=command.booking
                )
            )
        if pair in self.apart:
            raise QuestionError(english("They are already kept apart."))
        self.apart.append(pair)
        booking = self.layout.booking(command.booking)
        if self.layout.booking(command.other) in self._ride(booking):
            self._alone([booking])

    def allow_together(self, command: commands.KeepApart) -> None:
        if (pair := {command.booking, command.other}) not in self.apart:
            raise QuestionError(english("They are not kept apart."))
        self.apart.remove(pair)

    def pin(self, command: commands.Pin) -> None:
        number, booking = self._drive(command.booking), self.layout.booking(command.booking)
        if self._is_pinned(command):
            raise QuestionError(
                english("The ride is already pinned.")
                if command.what == "ride"
                else english("The drive is already pinned.")
            )
        if command.what == "ride":
            self._pin_rides([members(self._ride(booking))])
        else:
            self.shop.put(self.shop.best([self.layout.chains[number]], self._pinned(number)))

    def unpin(self, command: commands.Pin) -> None:
        number = self._drive(command.booking)
        if not self._is_pinned(command):
            raise QuestionError(
                english("The ride is not pinned.")
                if command.what == "ride"
                else english("The drive is not pinned.")
            )
        if command.what == "ride":
            self.pinned_rides = [ride for ride in self.pinned_rides if command.booking not in ride]
            return
        # Without its pin it must keep every rule again.
        wish = self.shop.open(number)
        self.shop.timetable.by_hand.clear()
        as_it_is = self.shop.best([self.layout.chains[number]], replace(wish, pinned=False))
        if as_it_is.new:
            self._mend(self.layout.chains[number], Wish(like=wish.like))
        else:
            self.shop.put(as_it_is)

    def _is_pinned(self, command: commands.Pin) -> bool:
        if command.what == "drive":
            return self._drive(command.booking) in self.layout.pinned
        return any(command.booking in ride for ride in self.pinned_rides)

    def _bookings(self, references: Iterable[str]) -> list[int]:
        return sorted(set(map(self.layout.booking, references)))

    def _ride(self, booking: int) -> Order:
        return self.layout.ride_of.get(booking, (booking, booking))

    def _drive(self, reference: str) -> int:
        if (number := self.layout.drive_of.get(self.layout.booking(reference))) is None:
            raise QuestionError(
                english(
                    "%(reference)s is unplanned, so it has no ride and no drive.",
                    reference=reference,
                )
            )
        return number

    def _pinned(self, number: int) -> Wish:
        """Open the drive, to write it again with its carrier and a pin."""
        carrier = self.layout.drives[number].carrier
        return replace(self.shop.open(number), carrier=carrier, pinned=True)

    def _pin_rides(self, rides: Iterable[Sequence[int]]) -> None:
        self.pinned_rides += map(self.layout.names, rides)

    def _mend(self, chain: Chain, wish: Wish) -> None:
        for written in mended(self.shop, chain, wish):
            self.shop.put(written)

    def _take_out(self, bookings: Collection[int], host: int | None = None) -> tuple[Chain, Wish]:
        """Mend the drives that they leave, and open the host without them."""
        layout, self.moved = self.layout, list(bookings)
        for source in sorted({layout.drive_of[b] for b in bookings if b in layout.drive_of}):
            if source != host:
                self._mend(stripped(layout.chains[source], bookings), self.shop.open(source))
        if host is None:
            return (), Wish()
        return stripped(layout.chains[host], bookings), self.shop.open(host)

    def _alone(self, bookings: Collection[int]) -> None:
        self._take_out(bookings)
        for booking in bookings:
            self.shop.put(self.shop.best([((booking, booking),)], Wish()))

    def _into_drive(self, bookings: Collection[int], onto: str | None, carrier: str | None) -> None:
        host = None if onto is None else self._drive(onto)
        present = dict.fromkeys(map(self._ride, bookings))
        rides = [without(ride, set(ride).difference(bookings)) for ride in present]
        if host is not None and set(rides) <= set(self.layout.chains[host]):
            raise QuestionError(english("That is already in this drive."))
        chain, wish = self._take_out(bookings, host)
        wish = replace(wish, carrier=wish.carrier or carrier, pinned=True)
        self.shop.put(self.shop.best(self._merged(chain, rides), wish, loose=rides))

    def _merged(self, chain: Chain, rides: Sequence[Order]) -> list[Chain]:
        """In order of time; and for a single ride also one place earlier and later."""
        instance = self.instance

        def middle(order: Order) -> float:
            due, half = instance.airport_time[order[0]], instance.direct_minutes[order[0]] / 2
            return float(due - half if instance.to[order[0]] else due + half)

        def place(order: Order, among: Chain) -> int:
            return sum(middle(other) <= middle(order) for other in among)

        *first, last = sorted(rides, key=middle)
        for ride in first:
            chain = (*chain[: place(ride, chain)], ride, *chain[place(ride, chain) :])
        at = place(last, chain)
        spots = (at,) if first else (at, at - 1, at + 1)
        return [(*chain[:n], last, *chain[n:]) for n in spots if 0 <= n <= len(chain)]
