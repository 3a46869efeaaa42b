"""Limits on size. They lie far above real use, so that a typing error is refused before it fills memory."""

from lotframe.errors import InputError

MAX_VALUE = 1e15
MAX_PERIODS = 10_000_000
MAX_CELLS = 200_000_000
MAX_FILE_BYTES = 4_000_000_000
MAX_COLUMNS = 200_000
MAX_LEAD_TIME = 3_660
MAX_SEASON_LENGTH = 10_000
MAX_HORIZONS = 1_000
MAX_EMPTY_YEARS = 10
MAX_EMPTY_PERIODS = 10_000


def check_size(items: int, periods: int) -> None:
    """Refuse demand that is too large, before it is allocated."""
    if periods > MAX_PERIODS:
        raise InputError(f"{periods:,} periods are more than the limit of {MAX_PERIODS:,}")
    if items * periods > MAX_CELLS:
        raise InputError(
            f"{items:,} items x {periods:,} periods are more than the limit of {MAX_CELLS:,} values; "
            "split the items, or group the periods into weeks or months"
        )
