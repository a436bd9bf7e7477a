"""Python's side of one call of the library: its threads, its warnings and its progress."""
import atexit
import os
import sys
import threading
import time
import warnings
from types import FrameType
from typing import Any, Optional

import numpy as np

from ._arguments import optional_count
from ._errors import SalvageWarning, worded
from ._seeds import drawn_seed

_SECONDS_TO_WAIT_AT_EXIT = 5
_busy: dict["Caller", threading.Thread] = {}
_exiting = threading.Event()


class Caller:
    """The native module calls its methods, on the calling thread."""

    def __init__(self, threads: Optional[int], progress: bool, warns: bool = True) -> None:
        self.threads = optional_count("threads=", threads) or 0
        self._stream = sys.stderr if progress else None
        self._warns = warns
        # A search calls the user's code far out, where overflow is expected.
        self._quiet: Any = np.errstate(all="ignore")

    def __enter__(self) -> "Caller":
        self.check_exit()
        _busy[self] = threading.current_thread()
        self._quiet.__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        self._quiet.__exit__(None, None, None)
        del _busy[self]

    @property
    def can_redraw(self) -> bool:
        """On a terminal, or in a notebook."""
        stream = self._stream
        return stream is not None and not getattr(stream, "closed", False) and (
            type(stream).__module__.startswith("ipykernel")
            or bool(getattr(stream, "isatty", bool)()))

    def show(self, text: str) -> None:
        if self._stream is not None and not getattr(self._stream, "closed", False):
            self._stream.write(text)
            self._stream.flush()

    def warn(self, text: str) -> None:
        if not self._warns:
            return
        frame: Optional[FrameType] = sys._getframe()
        level = 1
        while frame is not None and os.path.dirname(frame.f_code.co_filename) == _FOLDER:
            frame, level = frame.f_back, level + 1
        warnings.warn(worded(text), SalvageWarning, stacklevel=level)

    @staticmethod
    def new_seed() -> int:
        return drawn_seed()

    @staticmethod
    def check_exit() -> None:
        if _exiting.is_set() and threading.current_thread().daemon:
            raise SystemExit


_FOLDER = os.path.dirname(Caller.warn.__code__.co_filename)


@atexit.register
def _stop_daemons() -> None:
    """The interpreter would end them in the midst of C++, which aborts the process."""
    _exiting.set()
    deadline = time.monotonic() + _SECONDS_TO_WAIT_AT_EXIT
    while any(t.is_alive() for t in list(_busy.values())) and time.monotonic() < deadline:
        time.sleep(0.01)
