"""A zone's futures, kept plate by plate, so that patches can be tried without drawing again.

A patch changes where a plate starts, not how it grows, and the random numbers do not depend on
it. So the lives are those that `simulate` would give for the patched zone.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from .history import Floats, History, Indices, last_row
from .inputs import Zone
from .likelihood import Tail
from .plates import draw_plates, patched_starts
from .simulate import ALL, CELLS_AT_ONCE, ROUND_UP, Run, begin_run, in_batches


class KeptFutures:
    """It holds up to 200 kB for each plate."""

    def __init__(self, zone: Zone, until_age: float, stream: int) -> None:
        run, rng = begin_run(zone, until_age, stream)
        self.run = run
        self._thicknesses = np.unique(run.history.plate_nominal)
        starts = []
        sizing_errors: list[Any] = []
        first_growths = []
        self._growing = []
        for columns in in_batches(np.arange(zone.plates), zone.draws):
            plates = draw_plates(run.history, run.fit, run.behaviour, columns, rng)
            starts.append(plates.start)
            sizing_errors.append(plates.sizing_error)
            growths = run.growths(plates, columns, rng)
            # This draws the last of the batch's random numbers, before the next batch's.
            first_growths.append(next(growths))
            self._growing.append(growths)
        self._starts = np.hstack(starts)
        self._sizing_errors = np.hstack(sizing_errors)
        self._growths = [np.hstack(first_growths)]

    def _growth(self, knot: int) -> Floats:
        """Draws by plates. The far years are seldom asked for, so each is worked out on demand."""
        while len(self._growths) <= knot:
            growth = np.hstack([next(growths) for growths in self._growing])
            # Loss never falls with time.
            self._growths.append(np.maximum(growth, self._growths[-1], out=growth))
        return self._growths[knot]

    def can_try(self, patched: History) -> bool:
        """Not where a patched plate was scanned again, since the fit then depends on the patch."""
        own = self.run.history
        if not np.array_equal(own.found, patched.found, equal_nan=True):
            return False
        moved = np.nan_to_num(own.left, nan=-1) != np.nan_to_num(patched.left, nan=-1)
        rows, columns = np.nonzero(moved | (own.patched != patched.patched))
        return bool((rows == last_row(own.scanned)[columns]).all())

    def lives(
        self, run: Run, patched: History, minimum_mm: float, draws: Indices, until_years: float
    ) -> Floats:
        """Years from the last survey to the minimum, in some draws. `run` may be shielded.

        A life that is longer than `until_years` may be given as infinite.
        """
        knots = int(np.searchsorted(run.years, until_years)) + 1
        size = max(2 * CELLS_AT_ONCE // self._starts.shape[1], 1)
        lives = [
            self._lives(run, self._patched_starts(patched, some), minimum_mm, some, knots)
            for some in np.split(draws, range(size, len(draws), size))
        ]
        return np.concatenate(lives)

    def _patched_starts(self, patched: History, draws: Indices) -> Floats:
        starts = self._starts[draws]
        columns = np.flatnonzero(patched.patched.any(axis=0))
        if not len(columns):
            return starts
        fit = self.run.fit
        tail = Tail(fit.tail.location[draws], fit.tail.scale[draws], fit.tail.shape[draws])
        own = replace(
            fit,
            tail=tail,
            scatter=fit.scatter[draws],
            clock=fit.clock.take(draws),
            bias=fit.bias[draws],
        )
        if 2 * len(columns) > starts.shape[1]:
            # Picking out most of the plates takes longer than going through all.
            every = np.arange(starts.shape[1])
            return patched_starts(patched, own, every, starts, self._sizing_errors[draws])
        errors = self._sizing_errors[draws].take(columns, axis=1)
        before = starts.take(columns, axis=1)
        starts[:, columns] = patched_starts(patched, own, columns, before, errors)
        return starts

    def _lives(
        self, run: Run, starts: Floats, minimum_mm: float, draws: Indices, knots: int
    ) -> Floats:
        """As `Futures.years_to`, but from the last year back, as far as any draw has failed."""
        lives = np.full(len(draws), np.inf)
        last = min(knots, len(run.years)) - 1
        after = self._thinnest(run, starts, draws, last)
        going = np.flatnonzero(after < minimum_mm)
        after = after[going]
        for knot in reversed(range(last)):
            if not len(going):
                break
            before = self._thinnest(run, starts[going], draws[going], knot)
            share = (before - minimum_mm) / np.maximum(before - after, 1e-12)
            lives[going] = run.years[knot] + share * (run.years[knot + 1] - run.years[knot])
            failed = before < minimum_mm
            going = going[failed]
            after = before[failed]
        lives[going] = 0
        return lives

    def _thinnest(self, run: Run, starts: Floats, draws: Indices, knot: int) -> Floats:
        """The least thickness anywhere, in each of those draws."""
        losses = self._growth(knot)[draws]
        if knot and run.side_gains:
            so_far = self._growth(0)[draws]
            losses -= so_far
            np.maximum(losses, 0, out=losses)
            losses *= run.exposed(knot, ALL, draws, np.float32)
            losses += so_far
        losses += starts
        nominal = run.history.plate_nominal
        thinnest = nominal.min() - run.onset[draws, knot]
        for thickness in self._thicknesses:
            own = losses if len(self._thicknesses) == 1 else losses[:, nominal == thickness]
            thinnest = np.minimum(thinnest, thickness - own.max(axis=1).astype(float) * ROUND_UP)
        return thinnest
