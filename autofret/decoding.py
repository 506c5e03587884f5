"""From a file to text, in whichever encoding it was saved. Every command imports this, so it compiles no pattern."""

import codecs
import re
from pathlib import Path

from autofret.errors import CaseError

MIXED = "UTF-8 with some cp1252"
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_RUSSIAN = "(?i)время|сила|усилие|нагрузка|напряжение|деформация"
# Words of a test export that give away a code page, where a heading is too short for chardet.
_TELLTALES = {
    "cp932": "時間|試験|荷重|応力|ひずみ|変位|ストローク",
    "gbk": "时间|载荷|负荷|应力|应变|位移|变形",
    "cp950": "時間|載荷|負荷|應力|應變|位移|變形",
    "cp866": _RUSSIAN,
    "koi8_r": _RUSSIAN,
}
# Text with only the accents of one western language, or only Cyrillic capitals, which chardet takes for Korean.
_FAMILIAR = "(?i:[àâçéèêëîïôùûü]*|[àèéìòù]*|[áéíóúýñü]*|[áàâãçéêíóôú]*|[æøåäöüßé]*)|[А-ЯЁІЇЄ]*"
_LATIN = ["cp1252", "cp1250", "cp1254", "cp1257"]
_OTHER_SCRIPTS = ["cp1251", "cp866", "cp1253", "cp932", "gb18030", "cp950", "cp949"]
_WORD = rb"[A-Za-z]{0,20}[\x80-\xff][\x40-\x7e\x80-\xff]*"
# Accents stand among ASCII letters. A word of another script starts with two high bytes, or two double-byte signs.
_OTHER_WORD = rb"[\x80-\xff]{2}(?<!\xa0.)(?<!\xa0)|(?:[\x81-\xc8][\x40-\xff]){2}"
_LEAD = 1.3  # by which chardet must prefer another code page to the usual one
_SAMPLE = 65_536
_STRAY_BYTE = "[\udc80-\udcff]"


def read_bytes(path: Path, limit: int) -> bytes:
    """A file's content, if it has at most `limit` bytes, or a `CaseError` that says why not."""
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except FileNotFoundError:
        raise CaseError(f"{path}: no such file; check the name and the folder") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise CaseError(f"{path}: cannot be read ({reason}); give a readable file") from None
    if len(content) > limit:
        raise CaseError(f"{path}: is larger than the limit of {limit // 2**20} MiB; check that it is the right file")
    return content


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, with plain line ends, and the name of its encoding. A code page that was not given is a guess.

    Raises LookupError or ValueError only if `encoding` is given, and does not fit.
    """
    text, encoding = (data.decode(encoding), encoding) if encoding else _detect(data)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), encoding


def _detect(data: bytes) -> tuple[str, str]:
    wide = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data[:_SAMPLE])
    if wide:
        return data.decode(wide, "replace"), wide.upper()
    try:
        return data.decode(), "UTF-8"
    except UnicodeDecodeError:
        text = data.decode("utf-8-sig", "surrogateescape")
    strays = len(text) - len(text.encode(errors="ignore").decode())
    sample = data[:_SAMPLE]
    page = next((page for page, words in _TELLTALES.items() if re.search(words, sample.decode(page, "replace"))), None)
    if not page and len(text) - len(text.encode("ascii", "ignore")) >= 2 * strays:
        # Mostly valid UTF-8, edited once in another program.
        text = re.sub(_STRAY_BYTE, lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        return text, MIXED
    page = page or _code_page(sample)
    return data.removeprefix(codecs.BOM_UTF8).decode(page, "replace"), page


def _unmarked_utf16(sample: bytes) -> str | None:
    """Latin letters, digits and separators leave every second byte of UTF-16 empty."""
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 8 and min(even, odd) < len(sample) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(sample: bytes) -> str:
    """chardet's choice, if it is clearly better than the usual page. It sees only the words, as digits mislead it."""
    words = re.findall(_WORD, sample)
    other = [word for word in words if re.match(_OTHER_WORD, word)]
    if 2 * _high_bytes(other) <= _high_bytes(words):
        usual, pages, margin = "cp1252", _LATIN, 0.002
    else:
        cyrillic = re.search(rb"(?<![A-Za-z])[\xc0-\xff]{2,}(?![A-Za-z])", sample)
        usual, pages, margin = "cp1251" if cyrillic else "cp1252", _OTHER_SCRIPTS, 0.01
    if re.fullmatch(_FAMILIAR, re.sub("[\0-\x7f°µ²±×Ø‰–’]", "", sample.decode(usual, "replace"))):
        return usual
    import chardet

    guesses = chardet.detect_all(
        b" ".join(words), ignore_threshold=True, include_encodings=pages, no_match_encoding=pages[0], compat_names=False
    )
    scores = {guess["encoding"] or usual: guess["confidence"] for guess in guesses}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] > _LEAD * scores.get(usual, 0) + margin else usual


def _high_bytes(words: list[bytes]) -> int:
    return sum(byte > 0x7F for word in words for byte in word)
