"""Draws the pictures of the README and of "How to choose": `python docs/pictures.py`."""

from pathlib import Path

import matplotlib.pyplot as plt

import fastsam

HERE = Path(__file__).parent


def side_by_side(name: str, results: dict[str, fastsam.Approximation]) -> None:
    """One column a result: the curve above, the error below."""
    size = (3.4 * len(results), 4.4)
    figure, axes = plt.subplots(
        2, len(results), figsize=size, sharex=True, sharey="row", layout="constrained"
    )
    for (title, result), column in zip(results.items(), axes.T, strict=True):
        top, bottom = result.plot(column)
        top.set_title(title)
        if top is not axes[0, 0]:
            top.set_ylabel("")
            bottom.set_ylabel("")
    figure.savefig(HERE / name, dpi=80)


def main() -> None:
    """Write the PNG files beside this script."""
    top, _ = fastsam.approximate("log(x)", 0.1, 10, n=5).plot()
    top.figure.set_size_inches(7, 3.8)
    top.figure.savefig(HERE / "log.png", dpi=90)
    criteria = {
        f'criterion="{c}"': fastsam.approximate("1+x**4", 0, 3, n=5, criterion=c)
        for c in ("max", "area", "relative")
    }
    side_by_side("criteria.png", criteria)
    kinds = {
        f'kind="{k}"': fastsam.approximate("sin(x)", 0, 6, n=6, kind=k)
        for k in ("interpolate", "free", "under", "over")
    }
    side_by_side("kinds.png", kinds)


if __name__ == "__main__":
    main()
