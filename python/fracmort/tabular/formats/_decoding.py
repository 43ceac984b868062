"""Bytes to text, whole or a block at a time. The encoding is found from the first bytes."""

import codecs

from ..._errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
GUESS = "WINDOWS-1252"
_SO_FAR = "UTF-8"  # Later bytes may show it wrong. Both differ in case from the name of one that was asked for.
_SAMPLE = 200  # Bytes. In UTF-16 half of them are 0, all at even or all at odd places.


def checked_encoding(encoding: object) -> str | None:
    """Return the standard name of the encoding that a user gave, if any."""
    if encoding is None:
        return None
    try:
        "a".encode(encoding)  # type: ignore[arg-type]
        return codecs.lookup(str(encoding)).name
    except (LookupError, TypeError, ValueError):
        raise InputError(f"encoding must be the name of one, such as 'windows-1250', not {encoding!r:.40}") from None


def find_encoding(head: bytes, *, whole: bool, asked: str | None = None) -> str:
    """Return the encoding of a file that starts with `head`, or is that `whole`.

    A byte-order mark, or the zeros of UTF-16, outrank the one `asked` for. Failing those and UTF-8, it is the `GUESS`.
    """
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    sample = head[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if asked and not head.startswith(codecs.BOM_UTF8):
        return asked
    try:
        codecs.utf_8_decode(head, "strict", whole)
    except UnicodeDecodeError:
        return GUESS
    return _SO_FAR


class Decoder:
    """Gives text with "\\n" for every kind of line end. What began as UTF-8 may turn out to be Windows-1252."""

    def __init__(self, file: str, encoding: str) -> None:
        self._file = file
        self._use(encoding)
        self._started = False
        self._held = ""  # A carriage return whose line feed may start the next block.

    def _use(self, encoding: str) -> None:
        self.encoding = encoding
        self._decoder = codecs.getincrementaldecoder(encoding)("replace" if encoding == GUESS else "strict")

    def decode(self, raw: bytes, *, last: bool) -> str:
        """Return the text of the next block."""
        if not self._started:
            raw = raw.removeprefix(codecs.BOM_UTF8)
            self._started = True
        try:
            text = self._decoder.decode(raw, final=last)
        except UnicodeError as error:
            if self.encoding != _SO_FAR or not isinstance(error, UnicodeDecodeError):
                cause = f"it is not valid {self.encoding.upper()} text"
                raise InputError(f"{self._file} is damaged or cut off, or has another encoding: {cause}") from None
            self._use(GUESS)
            text = error.object[: error.start].decode() + self._decoder.decode(error.object[error.start :])
        if "\0" in text:
            raise InputError(f"{self._file} is damaged, or is not a table; save it as CSV, xlsx or Parquet")
        text = self._held + text.replace("\ufeff", "")
        self._held = "\r" if not last and text.endswith("\r") else ""
        if "\r" in text:
            text = text.removesuffix(self._held).replace("\r\n", "\n").replace("\r", "\n")
        return text.rstrip("\x1a") if last else text

    def recode(self, raw: bytes, *, last: bool) -> bytes:
        """Return the same text in UTF-8. Most blocks are plain ASCII, and need no decoding."""
        is_clear = self.encoding in (_SO_FAR, GUESS) and not self._held and not self._decoder.getstate()[0]
        if is_clear and self._started and not last and raw.isascii() and b"\0" not in raw and b"\r" not in raw:
            return raw
        return self.decode(raw, last=last).encode(errors="replace")


def decode(file: str, raw: bytes, *, whole: bool = True, asked: str | None = None) -> tuple[str, str]:
    """Return a file's text and the name of its encoding. With `whole=False`, `raw` is only its head."""
    encoding = find_encoding(raw, whole=whole, asked=asked)
    return Decoder(file, encoding).decode(raw, last=whole), encoding
