"""What Django does unasked under Dutch.

A bare `{{ float }}` may be a coordinate, a width or part of an address, so it keeps its point.
Figures for people go through `tinkerplan.wording.formats`.
"""

DECIMAL_SEPARATOR = "."
# The first is also how a date is written into a field, and `<input type="date">` takes no other.
DATE_INPUT_FORMATS = ["%Y-%m-%d", "%d-%m-%Y", "%d/%m/%Y"]
