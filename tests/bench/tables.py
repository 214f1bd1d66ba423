"""What the parts of the report share: medians of rounds, and Markdown tables."""

from statistics import median


def middle(rounds, who, figure="seconds"):
    return median(r[who][figure] for r in rounds)


def ratio(rounds, over, under, figure="seconds"):
    return median(r[over][figure] / r[under][figure] for r in rounds)


def table(header, rows):
    """Is empty if there are no rows."""
    return "\n".join("| " + " | ".join(map(str, row)) + " |"
                     for row in [header, ["---"] * len(header), *rows]) if rows else ""
