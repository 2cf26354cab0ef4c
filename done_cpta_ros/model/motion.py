"""How long a robot takes over a leg: the way from standing at one stop to standing at the next."""

from __future__ import annotations

import math
from typing import NamedTuple

ACCELERATION = 1.5  # m/s² of a robot with a body whose own is not given
TURN_RATE = 2.0  # rad/s, likewise

# Radians that a leg turns on the spot: on average a quarter turn to set out, and another to face
# the stop. At the rates above, the supplied follower takes within 6% of this on open floor.
TURNING = math.pi


class Motion(NamedTuple):
    """A robot's limits. With a speed alone it is a point, and a leg takes distance over speed."""

    speed: float
    acceleration: float | None = None  # and braking
    turn_rate: float | None = None
    leg_time: float = 0.0  # seconds more for each leg, for all that the other three leave out

    @property
    def ramp(self) -> float:
        """Seconds that speeding up to full speed and braking from it add to a leg."""
        return self.speed / self.acceleration if self.acceleration else 0.0

    @property
    def fixed(self) -> float:
        """Seconds that a leg takes whatever its length."""
        return (TURNING / self.turn_rate if self.turn_rate else 0.0) + self.leg_time

    def seconds(self, metres: float) -> float:
        """The time of a leg; none for a leg of no length."""
        if metres <= 0:
            return 0.0
        cruise, ramp = metres / self.speed, self.ramp
        return (cruise + ramp if cruise >= ramp else 2 * math.sqrt(cruise * ramp)) + self.fixed

    def with_body(self) -> Motion:
        """With the supplied follower's acceleration and turn rate where none is given."""
        return self._replace(
            acceleration=self.acceleration or ACCELERATION, turn_rate=self.turn_rate or TURN_RATE
        )
