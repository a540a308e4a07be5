"""The ways Gurney says no. Each message is a sentence for the person who asked."""

from typing import Any, ClassVar, TypeVar

from pydantic import TypeAdapter, ValidationError

T = TypeVar("T")
_MOST_FAULTS = 100_000


class Problem(Exception):
    code: ClassVar[str] = "problem"
    status: ClassVar[int] = 400

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        # Either may quote the input, and half an emoji cannot be sent as UTF-8.
        self.message = message.encode(errors="replace").decode()
        self.field = field and field.encode(errors="replace").decode()


class Invalid(Problem):
    code, status = "invalid", 422


class NotSignedIn(Problem):
    code, status = "not_signed_in", 401


class Forbidden(Problem):
    code, status = "forbidden", 403


class Delivered(Forbidden):
    """A load cannot be undone, since a receiver has confirmed it."""


class NotFound(Problem):
    code, status = "not_found", 404


class Refused(Problem):
    """A decision that the present state does not allow."""

    code, status = "refused", 409


class TooMany(Problem):
    code, status = "too_many", 429


class Unavailable(Problem):
    """Nothing was done, and the same request may work later."""

    code, status = "unavailable", 503


def validated(shape: TypeAdapter[T], data: Any) -> T:
    """Check outside input, and turn pydantic's report into a sentence that names each field."""
    try:
        return shape.validate_python(data)
    except ValidationError as error:
        # Even listing them would take a kilobyte of memory for each.
        if error.error_count() > _MOST_FAULTS:
            raise Invalid(f"More than {_MOST_FAULTS:,} values are wrong.") from None
        faults = [_fault(detail) for detail in error.errors(include_url=False)]
    sentences = [f"{field}: {why}" if field else why for field, why in faults[:5]]
    if len(faults) > 5:
        sentences.append(f"and {len(faults) - 5} more")
    raise Invalid("; ".join(sentences) + ".", faults[0][0] or None)


def _fault(detail: Any) -> tuple[str, str]:
    path = list(detail["loc"])
    # A union of commands puts the command's type first in the path, where it is no field.
    if path and isinstance(path[0], str) and ("." in path[0] or path[0] == "undo"):
        del path[0]
    field = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path)
    why = str(detail["msg"]).removeprefix("Value error, ").replace("Input should", "should")
    match detail["type"]:
        case "union_tag_invalid":
            field, why = "type", "no command has this type"
        case "union_tag_not_found":
            field, why = "type", "is missing"
        case "missing":
            why = "is missing"
        case "extra_forbidden":
            why = "is not a known field"
        case "model_type" | "model_attributes_type" | "dict_type":
            why = "should be a JSON object"
    return field.removeprefix(".")[:80], why
