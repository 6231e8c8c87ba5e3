from tests.stand_ins.pdok import pdok  # noqa: F401
