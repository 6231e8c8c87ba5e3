"""Marking the sentences that people read. Files and rows keep the English; pages translate it.

A page recognises a sentence by its template. Placeholders' names matter: see docs/languages.md.
"""


def english(template: str, **values: object) -> str:
    return template % values if values else template
