"""Bytes to text."""

import codecs
import re
from itertools import islice

from charset_normalizer import from_bytes

from mcda._text import Alert, listing, quote
from mcda.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The first and the last code of each range, and its least second byte.
_EVERYDAY = {
    "gb18030": [(0xB0A1, 0xD7F9, 0xA1), (0xA1A1, 0xA3FE, 0xA1)],
    "cp932": [(0x889F, 0x9872, 0x40), (0x8140, 0x8396, 0x40)],
    "cp949": [(0xB0A1, 0xC8FE, 0xA1)],
    "big5": [(0xA440, 0xC67E, 0x40)],
}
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


def doubts_about(encoding: str, text: str) -> list[str]:
    if encoding.startswith("utf") or text.isascii():
        return []
    found = islice(re.finditer(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text), 2000)
    shown = listing(dict.fromkeys(word[0] for word in found), 4)
    return [Alert(f"The code page is a guess. Choose another encoding if this looks wrong: {shown}.")]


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
    mostly_high = high > 3 and high > 0.6 * letters
    for cyrillic in ("cp866", "cp1251") if dos else ("cp1251",):
        # A few words are too little for the detector, which then favours the double-byte pages.
        if (
            mostly_high
            and high < 60
            and re.fullmatch(r"([А-ЯЁ]?[а-яё]+ ?)++", sample.decode(cyrillic, errors="replace"))
        ):
            return cyrillic
    if east_asian := _east_asian(content[:2_000_000]):
        return east_asian
    if mostly_high or (high > 3 and shift_jis_leads > 0.2 * letters and not dos):
        best = from_bytes(sample, cp_isolation=["cp866", *_OTHER_SCRIPTS] if dos else _OTHER_SCRIPTS).best()
        if best:
            return best.encoding

    def oddness(encoding: str) -> int:
        text = sample.decode(encoding, errors="replace")
        return len(re.findall(r"\ufffd|[^\x00-\x7f\w°µ’–](?=\w)|[³¹¼½¾](?=\w)|[a-z][¹¼½¾]|[a-z][À-ÞŽŠŒŸ]", text))

    best_latin = min(["cp850", "cp1252"] if dos else ["cp1252", "cp1250", "mac_roman"], key=oddness)
    return "latin-1" if "\ufffd" in content.decode(best_latin, errors="replace") else best_latin


def _east_asian(content: bytes) -> str | None:
    """The double-byte page in which the text is made of everyday characters, which each page keeps in one range."""
    lines = [line for line in content.splitlines()[:-1] or [content] if not line.isascii()][:2000]
    scores = {}
    for encoding in _EVERYDAY:
        try:
            text = b"\n".join(lines or [content]).decode(encoding)
        except UnicodeError:
            continue
        # An accent and the letter after it can pass for one character, but then stand inside a Latin word.
        found = dict.fromkeys(re.findall(r"([A-Za-z]{0,2})([^\x00-\x7f])(?=([a-z]?))", text))
        weights = [0 if len(before) > 1 or after else _everyday(char, encoding) for before, char, after in found]
        scores[encoding] = sum(weights) / max(len(weights), 1)
        if re.search("[가-힣] [가-힣]", text):  # of these languages, only Korean puts spaces between words
            scores[encoding] *= 1.7 if all(weights) else 1
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and scores[best] > 0.7 else None


def _everyday(char: str, encoding: str) -> float:
    code = int.from_bytes(char.encode(encoding, errors="replace"))
    if not any(low <= code <= high and code % 256 >= trail for low, high, trail in _EVERYDAY[encoding]):
        return 0
    if not "가" <= char <= "힣":
        return 1
    # Korean shares its range with Chinese, but Chinese read as Korean is full of syllables that nobody uses.
    rest, final = divmod(ord(char) - ord("가"), 28)
    initial, vowel = divmod(rest, 21)
    is_usual = final in (0, 1, 4, 8, 16, 17, 21) and vowel not in (3, 10, 15) and initial not in (1, 4, 8, 10, 13)
    return 1.1 if is_usual else 0.6
