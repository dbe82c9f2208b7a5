"""How long a run takes from the end of its search, for the outputs that it really has."""

from skerry.islands.contracts.plan import Request
from skerry.islands.support.speed import sustained_speed

# Timing the machine takes as long as this.
_NEGLIGIBLE = 0.1


def expected_closing(request: Request, *, answer: float, files: float = 0.0, pictures: float = 0.0) -> float:
    """In seconds, from those that the parts take on the core that `sustained_speed` compares with.

    `answer` is the last merge, the check and the CSV tables, which a result holds even without a folder.
    `files` is for the other files of a folder, apart from the `pictures` and the report.
    """
    seconds = answer
    if request.writes_files:
        seconds += files
    if request.draws_pictures:
        seconds += pictures
    if request.seconds is None or seconds < _NEGLIGIBLE:
        return seconds
    return seconds / sustained_speed()
