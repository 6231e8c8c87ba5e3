import pytest

from scheduling.board.savings import whole_parts


@pytest.mark.parametrize(
    ("parts", "whole"),
    [
        ((81.4, 224.45, -8.2), (81, 225, -8)),
        ((10.6, 20.7, 0), (10, 21, 0)),
        ((10.2, 20.1, -1e-9), (10, 20, 0)),
    ],
)
def test_parts_add_up_as_shown(parts, whole):
    rounded = whole_parts(round(sum(parts)), **dict(zip("abc", parts, strict=True)))
    assert tuple(rounded.values()) == whole
