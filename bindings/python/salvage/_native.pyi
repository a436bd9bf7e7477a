import enum
from typing import Any, Callable, Optional, Union

from numpy.typing import NDArray

from ._calls import Caller

version: str

class Format(enum.Enum):
    table = 0
    json = 2
    html = 5

class Formula:
    def __init__(self, text: str, place: str) -> None: ...

class BatchFunction:
    def __init__(self, evaluate: Callable[[bytearray, int], NDArray[Any]], name: str) -> None: ...

class BatchTarget:
    def __init__(self, log_density: BatchFunction, log_integral: Optional[float],
                 dimension: Optional[int], lower: list[float], upper: list[float]) -> None: ...

class BatchProposal:
    def __init__(self, density: BatchTarget, quantile: Optional[BatchFunction]) -> None: ...

class Function:
    def __init__(self, name: str, definition: Union[Formula, BatchFunction]) -> None: ...

class Problem:
    target: Union[Formula, BatchTarget]
    proposal: Optional[Formula]
    code_proposal: Optional[BatchProposal]
    bound: Optional[Formula]
    log_bound: Optional[Formula]
    data_file: Optional[bytes]
    let: dict[str, Formula]
    starts: list[list[float]]
    def use_data(self, h: list[Function], names: list[str], column: Callable[[int], NDArray[Any]],
                 is_lone_number: list[bool]) -> None: ...

class RecycleRequest:
    file: Optional[bytes]
    h: list[Function]
    w: Optional[str]
    log_w: Optional[str]
    accepted: Optional[str]
    u: Optional[str]
    acceptance_rate: Optional[Formula]
    estimators: list[str]
    keep_weights: bool
    let: dict[str, Formula]
    importance: bool
    quantiles: list[float]
    chart: bool

class SuiteSource:
    def __init__(self, keys_or_name: Union[dict[str, Any], bytes]) -> None: ...

class Sampler:
    dimension: int
    def __init__(self, problem: Problem, caller: Caller) -> None: ...
    def fill(self, out: NDArray[Any], seed: int, used: int, caller: Caller) -> int: ...

class _Result:
    def render(self, form: Format) -> str: ...

def bound(problem: Problem, chart: bool, caller: Caller) -> _Result: ...
def sample(problem: Problem, n: int, seed: Optional[int], max_proposals: Optional[int], all: bool,
           caller: Caller) -> tuple[list[str], Any]: ...
def estimate(problem: Problem, n: int, h: list[Function], estimators: list[str],
             seed: Optional[int], max_proposals: Optional[int], quantiles: list[float], chart: bool,
             caller: Caller) -> _Result: ...
def recycle(request: RecycleRequest, names: list[str], column: Callable[[int], NDArray[Any]],
            roles: list[tuple[str, NDArray[Any]]],
            caller: Caller) -> tuple[_Result, dict[str, Any]]: ...
def run(suite: SuiteSource, seed: Optional[int], replications: Optional[int],
        precision: Optional[float], out: Optional[bytes], caller: Caller) -> _Result: ...
