"""Our exceptions, and the library's messages as Python words them."""
import re


class Error(Exception):
    """Every error of salvage. Its text is the cause, and on a further line the remedy."""


class InputError(Error, ValueError):
    """An argument, a formula or a file is not well formed."""


class ArgumentError(InputError, TypeError):
    """An argument is of a type that cannot serve."""


class InvalidError(Error, ValueError):
    """The mathematics does not allow it: there is no bound, say, or a draw has exceeded it."""


class RunError(Error, RuntimeError):
    """The work could not be done, as when a file cannot be written."""


class SalvageWarning(UserWarning):
    """A reason to doubt a result."""


def worded(text: str) -> str:
    text = re.sub(r"(^|: )row (\d+):", lambda m: f"{m[1]}row {m[2]} (index {int(m[2]) - 1}):", text)
    return (text.replace("not a number at", "not a number (NaN) at")
            .replace("not a finite number at", "NaN or infinite at")
            .replace("if(condition, value, 0)", "np.where(condition, value, 0)"))


def from_library(exit_code: int, text: str) -> Error:
    return {2: InputError, 3: InvalidError}.get(exit_code, RunError)(worded(text))


def wrong_type(name: str, value: object, wanted: str) -> ArgumentError:
    return ArgumentError(f"{name} is of type {type(value).__name__}\n  give {wanted}")
