"""Awkward values for a cell, and damage to bytes."""

import re
from random import Random

NUMBERS = [
    *("0", "-0", "-1", "1", "24", "59", "60", "90", "180", "-180", "999", "1000", "9999", "32768"),
    *("2147483648", "9" * 20, "9" * 400, "1" * 5000, "0" * 5000, "0.0000001", "0." + "0" * 400),
    *("1e3", "1e99", "1e308", "1e999", "1e-320", "nan", "inf", "1,5", "1.000", "1_0", "0x10"),
    *("²", "①", "½", "٣", "１２", "45000", "45000.5", "99999.99999", "0.999999", "6.12345678E+08"),
]
TIMES = [
    *("0001-01-01 00:00", "9999-12-31 23:59", "2000-01-01 00:00+14:00", "2000-01-01 01:00"),
    *("2099-12-31 24:00", "2099-12-31T23:59:59-14:00", "2048-02-30 10:00", "2048-03-29 02:30"),
    *("2048-10-25 02:30", "2048-10-25 02:30 CET", "2048-05-14", "14/5/48 9:40 pm", "5/6/2048"),
    *("24:00", "23:59:60", "9.5", "0940", "do 14 mei 2048 om 9u40", "20480514T0940Z", "0000-00-00"),
]
SIGNS = [
    *"\0\x01\x1a\x1b\x7f\x85\xa0\t\r\n\"',;|\\=+-@#%~_.:/()[]{}<>&*?",
    *"\u0301\u200b\u2028\u202e\ufeff\uffff\U0001f695ßİŉﬃﷺ",
    *("\r\n", "%s", "%(x)s", "{x}", "_x0000_", "_xD800_", "#N/A", "~2", "NULL", "sep=", "```"),
]
WORDS = [
    *("", "to", "back", "naar Schiphol", "cancelled", "active", "yes", "AMS", "BRU", "comfort"),
    *("1011", "B-1000", "9999 ZZ", "Bergen", "'s-Gravenhage", "+31612345678", "a@b.nl", "A-1"),
]


def mutated_text(random: Random, text: str) -> str:
    at, kind = random.randint(0, len(text)), random.randrange(8)
    if kind < 2:
        return random.choice(random.choice([NUMBERS, TIMES, SIGNS, WORDS]))
    if kind < 4 and (numbers := list(re.finditer(r"[0-9]+", text))):
        start, end = random.choice(numbers).span()
        return text[:start] + random.choice(NUMBERS) + text[end:]
    if kind == 4:
        return text[:at] + text[at + random.randint(1, 4) :]
    # Lengths around those of the database's columns, and one for slow regular expressions.
    times = random.choice([3, 9, 17, 33, 65, 101, 201, 255, 2001, 30_000]) if kind == 5 else 1
    return text[:at] + random.choice([*SIGNS, *text[:20]]) * times + text[at:]


def damaged(random: Random, data: bytes) -> bytes:
    for _ in range(random.randint(1, 3)):
        at, size = random.randint(0, len(data)), random.choice([1, 1, 2, 4, 40])
        new = random.choice([b"", random.randbytes(size), b"\xff" * size, bytes(size)])
        data = data[:at] + new + data[at + size :] if random.random() < 0.95 else data[:at]
    return data
