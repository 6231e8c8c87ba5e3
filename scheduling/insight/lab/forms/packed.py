"""A long form arrives packed into one field, since Django takes at most 1,000 in a request."""

from urllib.parse import parse_qsl

from django.http import QueryDict

# Room for the most scenarios, each with every change, ten depots and a hundred dropped carriers.
MOST_FIELDS = 20_000


def unpacked(posted: QueryDict) -> QueryDict:
    """Raises `ValueError` if there are too many fields."""
    if "packed" not in posted:
        return posted
    data = QueryDict(mutable=True)
    for name, value in parse_qsl(posted.get("packed", ""), True, max_num_fields=MOST_FIELDS):
        data.appendlist(name, value)
    return data
