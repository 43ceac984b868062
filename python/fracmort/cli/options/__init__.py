"""The options that several commands share."""

from typing import TYPE_CHECKING, Any, TypeAlias

# An option that takes one of a few words. Typer passes it on as text, and the function that it goes to checks it, so
# that the message and the exit code are those of any other bad input.
if TYPE_CHECKING:
    Word: TypeAlias = Any
else:
    Word = str
