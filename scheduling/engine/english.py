"""Marking the sentences that people read. Files and rows keep the English; pages translate it.

A page recognises a sentence by its template, so a placeholder's name matters: see docs/languages.md.
"""


def english(template: str, **values: object) -> str:
    return template % values if values else template
