"""Bytes to text."""

import codecs
import re

from charset_normalizer import from_bytes

from mcda._text import quote
from mcda.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5"]


def decode(name: str, content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and the encoding that it was read in."""
    encoding = encoding or _guess(content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(f"There is no encoding {quote(encoding)}. Try utf-8 or cp1252.", "encoding") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{name}, line {line:,}, is not {encoding} text. Choose another encoding, or save it as CSV UTF-8.",
            "encoding",
        ) from None
    text = text.removeprefix("\ufeff").rstrip("\x1a\x00")
    if re.search(r"[\x00-\x08\ud800-\udfff]", text[:100_000]) or "\x00" in text:
        raise InputError(
            f"{name} is not a text table, nor another format that can be read. Save it as CSV, xlsx or Parquet.",
            "encoding",
        )
    return text, encoding


def _guess(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8:  # digits in UTF-16 have a zero in every other byte
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.isascii() or content.decode()
    except UnicodeDecodeError:
        lenient = content[:2_000_000].decode(errors="replace")
        faults = lenient.count("\ufffd")
        # Mostly sound UTF-8 is UTF-8 with a damaged line, which decoding then names.
        return "utf-8" if len(re.findall(r"[^\x00-\x7f]", lenient)) > 4 * faults > 0 else legacy_encoding(content)
    return "utf-8"


def legacy_encoding(content: bytes, *, dos: bool = False) -> str:
    """The likeliest code page. Detectors are led astray by numbers, so only words with accents are shown."""
    words = list(dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", content[:2_000_000])))
    sample = b" ".join([word for word in words if not word.isascii()][:500])
    high = sum(byte > 127 for byte in sample)
    letters, shift_jis_leads = len(sample.replace(b" ", b"")), len(re.findall(rb"[\x81-\x83]", sample))
    if high > 3 and (high > 0.6 * letters or (shift_jis_leads > 0.2 * letters and not dos)):
        # A few words are too little for the detector, which then favours the double-byte pages.
        for cyrillic in ("cp866", "cp1251") if dos else ("cp1251",):
            if high < 60 and re.fullmatch(r"([А-ЯЁ]?[а-яё]+ ?)++", sample.decode(cyrillic, errors="replace")):
                return cyrillic
        best = from_bytes(sample, cp_isolation=["cp866", *_OTHER_SCRIPTS] if dos else _OTHER_SCRIPTS).best()
        if best:
            return best.encoding

    def oddness(encoding: str) -> int:
        text = sample.decode(encoding, errors="replace")
        return len(re.findall(r"\ufffd|[^\x00-\x7f\w°µ’–](?=\w)|[³¹¼½¾](?=\w)|[a-z][¹¼½¾]|[a-z][À-ÞŽŠŒŸ]", text))

    best_latin = min(["cp850", "cp1252"] if dos else ["cp1252", "cp1250", "mac_roman"], key=oddness)
    return "latin-1" if "\ufffd" in content.decode(best_latin, errors="replace") else best_latin
