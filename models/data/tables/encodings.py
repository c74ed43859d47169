"""Which encoding a text file has. Only Unicode shows itself, so any other is a guess, and is said to be."""

import codecs

import chardet

from ...core.errors import InputError
from .cells import quoted

# Python's name for each of the usual encodings, and a label. `read_table` takes any that Python knows.
ENCODINGS = {
    "utf-8": "UTF-8",
    "cp1252": "Windows-1252 (Western European)",
    "cp1250": "Windows-1250 (Central European)",
    "cp1254": "Windows-1254 (Turkish)",
    "cp1257": "Windows-1257 (Baltic)",
    "mac-roman": "Mac Roman",
    "cp850": "DOS 850 (Western European)",
    "iso8859-2": "ISO 8859-2 (Central European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp1253": "Windows-1253 (Greek)",
    "cp1255": "Windows-1255 (Hebrew)",
    "cp1256": "Windows-1256 (Arabic)",
    "cp1258": "Windows-1258 (Vietnamese)",
    "cp874": "Windows-874 (Thai)",
    "cp932": "Shift JIS (Japanese)",
    "gb18030": "GB 18030 (Simplified Chinese)",
    "cp950": "Big5 (Traditional Chinese)",
    "cp949": "Windows-949 (Korean)",
    "utf-16": "UTF-16",
}
SAVE_AGAIN = "Save it as “CSV UTF-8” or as .xlsx."
_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_BLOCK = 1 << 20


def find_encoding(data: bytes, named: str | None) -> tuple[str, list[str]]:
    """An encoding in which all of the file can be read, and a note if it is a guess."""
    # Among all that chardet knows, a German price list with € passes for DOS Hebrew.
    usual = {*ENCODINGS, *_UNICODE}
    encoding = named or chardet.detect(data, max_bytes=len(data) + 1, include_encodings=usual)["encoding"]
    if encoding is None:
        raise InputError(f"This is not a table of text, or its encoding must be named. {SAVE_AGAIN}")
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"There is no encoding {quoted(encoding)}. Try {', '.join(ENCODINGS)}.") from None
    codec = codecs.lookup(encoding).name
    label = ENCODINGS.get(codec, encoding)
    try:
        for _ in codecs.iterdecode((data[at : at + _BLOCK] for at in range(0, len(data), _BLOCK)), codec):
            pass
    except UnicodeError:
        raise InputError(
            f"The file's text is not {label}, or it is damaged. Name another encoding."
        ) from None
    if named or codec in _UNICODE:
        return "utf-8-sig" if codec == "utf-8" else codec, []
    return codec, [f"The text was read as {label}. If names look wrong, choose another encoding."]
