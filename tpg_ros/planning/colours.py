"""A robot has the same colour in tables, pictures, RViz and the console."""

_COLOURS = (
    *("#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd"),
    *("#8c564b", "#e377c2", "#7f7f7f", "#bcbd22", "#17becf"),
)


def colour_of(number: int) -> str:
    """By its place in the list of robots. Beyond ten, colours repeat."""
    return _COLOURS[number % len(_COLOURS)]
