"""Bytes to text: by byte-order mark, then as UTF-8, then as Windows-1252."""

import codecs
import re
import unicodedata

from fisheries.reading.errors import UnreadableError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF32_BE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF16_LE, "utf-16", "UTF-16"),
    (codecs.BOM_UTF16_BE, "utf-16", "UTF-16"),
)
_CONTROLS = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\xad\u200b\u200e\u200f\ufeff\ud800-\udfff]"
)
_FIXED_SPACES = re.compile("[\xa0\u2007\u2009\u202f]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_BEYOND_ASCII = re.compile("[\x80-\ud7ff\ue000-\U0010ffff]")
# Western text has an accent here and there; other scripts fill whole words with high bytes.
_OTHER_SCRIPT = re.compile(
    "[\udc81\udc8d\udc8f\udc90\udc9d]|[\udc80-\udcff]{3}[\udcc0-\udcff]|[\udc82\udc83].[\udc82\udc83]"
)
# Some of another script's bytes happen to be sound UTF-8, right beside others that are not.
_HALF_DECODED = re.compile("[\udc80-\udcff][\u0100-\u1fff\u3000-\ud7ff]")


def decode(data: bytes) -> tuple[str, str]:
    """The text of a file, and the name of its encoding."""
    text, encoding = _decode_wide(data) or _decode_narrow(data)
    return tidy(text), encoding


def tidy(text: str) -> str:
    """Remove the differences that nobody can see: control codes, fixed spaces, split accents."""
    text = _INVISIBLE.sub("", text)
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _FIXED_SPACES.sub(" ", text))


def _decode_wide(data: bytes) -> tuple[str, str] | None:
    marked = [(codec, name) for mark, codec, name in _MARKS if data.startswith(mark)]
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if marked:
        codec, name = marked[0]
    elif max(even, odd) > 0.4 * len(data[:400]) and not min(even, odd):
        codec, name = "utf-16-be" if even else "utf-16-le", "UTF-16"
    else:
        return None
    try:
        return data.decode(codec), name
    except UnicodeDecodeError:
        raise UnreadableError(
            f"The file is {name} text, but damaged or cut short: save it again."
        ) from None


def _decode_narrow(data: bytes) -> tuple[str, str]:
    text = data.decode("utf-8", "surrogateescape")
    start = text[:2000]
    if len(_CONTROLS.findall(start)) > 2 + len(start) / 50:
        raise UnreadableError(
            "The file is not a table: send CSV, TSV, xlsx, xls, ods or fish-count JSON."
        )
    strays = len(_STRAY_BYTE.findall(text))
    if not strays:
        return text, "UTF-8"
    # A UTF-8 file edited in an older program has a few stray bytes among sound characters.
    mostly_utf8 = len(_BEYOND_ASCII.findall(text)) >= strays
    if not mostly_utf8:
        text = data.removeprefix(codecs.BOM_UTF8).decode("ascii", "surrogateescape")
    if other := _OTHER_SCRIPT.search(text) or _HALF_DECODED.search(text):
        line = len((text[: other.start()] + ".").splitlines())
        raise UnreadableError(
            f"Line {line} is in an encoding other than UTF-8, UTF-16 or Windows-1252: "
            'save the file as "CSV UTF-8".'
        )
    text = _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252"), text)
    return text, "UTF-8" if mostly_utf8 else "Windows-1252"
