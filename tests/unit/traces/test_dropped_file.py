import errno
import resource

import polars as pl
import pytest

from ridemarket.traces.dropped_file import write_dropped
from ridemarket.traces.trips.rows import ROW


def test_a_list_that_does_not_fit_fails_with_the_systems_reason(tmp_path):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, before[1]))
    try:
        with pytest.raises(OSError, match="File too large") as failure:
            write_dropped(tmp_path, ROW.to_frame(), pl.Series("line", range(1000)))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert failure.value.errno == errno.EFBIG
