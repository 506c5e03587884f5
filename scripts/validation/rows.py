"""A row of the validation page."""

INDEPENDENT = "independent implementation"

Row = tuple[str, str, float, float, float]  # what, source, their value, our value, absolute tolerance


def within(what: str, source: str, theirs: float, ours: float, share: float) -> Row:
    """A row whose tolerance is a `share` of their value."""
    return what, source, theirs, float(ours), share * abs(theirs)


def near(what: str, theirs: float, ours: float, share: float = 1e-5, source: str = INDEPENDENT) -> Row:
    """The same, by default against an independent implementation."""
    return within(what, source, theirs, ours, share)
