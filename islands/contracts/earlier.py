"""An earlier result as a start. The problems know it only by what it holds."""

from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from skerry.islands.support.errors import require

if TYPE_CHECKING:
    import pyarrow as pa


@runtime_checkable
class EarlierResult(Protocol):
    @property
    def problem(self) -> str: ...

    @property
    def solution(self) -> dict[str, Any]: ...

    @property
    def facts(self) -> dict[str, Any]: ...

    @property
    def tables(self) -> "dict[str, pa.Table]": ...


def require_solution(result: EarlierResult, part: str, wanted: str) -> None:
    """`part` is the key of the solution that a result of the `wanted` problem has."""
    require(result.solution, "problem.initial is a result without a solution, such as a preview's")
    require(
        part in result.solution,
        f"problem.initial is a result of problem={result.problem}, and has no {part}: "
        f"give one of problem={wanted}",
    )
