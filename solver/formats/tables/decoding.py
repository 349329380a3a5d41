"""Bytes to text, for files that don't say how they were saved."""

import codecs
import re

from solver.formats.origins import invalid
from solver.model.parse import show
from solver.prepare.guesses import Guesses

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FOREIGN = re.compile(r"[^\x00-\x7f]+")
_WESTERN_MARKS = set("\xa0€£¥°±²³µ·×©®™§«»…‘’“”„–—•º½")  # noqa: RUF001
_SAMPLE_CHARACTERS = 1 << 20


def decode(content: bytes, title: str, encoding: str | None, guesses: Guesses) -> str:
    """A byte-order mark decides, then valid UTF-8, then the setting, then what reads like a language."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None) or _bare_utf16(content)
    for name in [marked] if marked else ["utf-8", *filter(None, [encoding])]:
        try:
            return content.decode(name)
        except UnicodeError as error:
            bad = getattr(error, "start", 0)
    if not (marked or encoding or _mostly_utf8(content)):
        for name, plausible in (("windows-1252", _western), ("gb18030", _chinese)):
            try:
                text = content.decode(name)
            except UnicodeDecodeError:
                continue
            if plausible(text[:_SAMPLE_CHARACTERS]):
                word = re.search(r"\w{0,12}[^\x00-\x7f]\w{0,12}", text)
                example = f"{title} has {show(word[0] if word else '')}"
                guesses.add(
                    f"Text that is not UTF-8 was read as {name} (set encoding if that is wrong)", example
                )
                return text
    line = content.count(b"\n", 0, bad) + 1
    raise invalid(
        f"{title}, line {line}: this is not {marked or encoding or 'UTF-8'} text, and its encoding can't be "
        "told. Save it as UTF-8, or set encoding, such as windows-1252, windows-1251, gb18030 or shift_jis."
    )


def _bare_utf16(content: bytes) -> str | None:
    head = content[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    return None if max(even, odd) <= len(head) / 4 else "utf-16-le" if odd > even else "utf-16-be"


def _mostly_utf8(content: bytes) -> bool:
    """A UTF-8 file with a stray byte in it, which any code page would garble."""
    foreign = "".join(_FOREIGN.findall(content[:_SAMPLE_CHARACTERS].decode("utf-8", "replace")))
    return foreign.count("\ufffd") <= len(foreign) / 2


def _western(text: str) -> bool:
    """Accents come one or two at a time, in words that also have plain letters."""
    for run in _FOREIGN.finditer(text):
        letters = [c for c in run[0] if c not in _WESTERN_MARKS]
        beside = text[max(0, run.start() - 1) : run.start()] + text[run.end() : run.end() + 1]
        if not all(c.isalpha() for c in letters) or len(letters) > 3 or (not letters and len(run[0]) > 3):
            return False
        if letters and len(run[0]) > 1 and not any(c.isalpha() for c in beside):
            return False
    return True


def _chinese(text: str) -> bool:
    """Russian, Japanese and Korean also decode as GB18030, but to rare or oddly chosen characters."""
    foreign = set("".join(_FOREIGN.findall(text)))
    leads = [code[0] for c in foreign if (code := c.encode("gb2312", "ignore"))]
    four_bytes = sum(len(c.encode("gb18030")) == 4 for c in foreign)  # no other code page looks like these
    if len(leads) + four_bytes < 0.8 * len(foreign):
        return False
    if len(leads) >= 5 and all(0xB0 <= lead <= 0xC8 for lead in leads):  # the rows where Korean has Hangul
        return False
    words = [word.encode("gb18030").decode("cp1251", "replace") for word in _FOREIGN.findall(text)]
    russian = all(word.isalpha() and (word.istitle() or word.islower()) for word in words)
    return not (russian and sum(lead >= 0xD8 for lead in leads) > 0.3 * len(leads))
