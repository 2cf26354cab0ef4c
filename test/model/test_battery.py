import math

import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.battery import Battery


@pytest.mark.parametrize(
    ("values", "cause"),
    [((0, 1), "range is 0"), ((1, math.nan), "charge_time is nan"), ((1, 1, 8), "level is 8")],
)
def test_an_impossible_battery_is_refused_with_the_cause(values, cause):
    with pytest.raises(InputError, match=f"battery: {cause}"):
        Battery(*values)
