"""Curves against the rank count as SVG, on logarithmic axes."""
import html
import math
from dataclasses import dataclass

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00")
LEFT, RIGHT, TOP, BOTTOM = 60, 500, 45, 290

Points = dict[int, float]


@dataclass
class Curve:
    name: str
    simulated: Points


def draw(title: str, unit: str, curves: list[Curve]) -> str:
    points = [point for curve in curves for point in curve.simulated.items()]
    most_ranks = max(2, *(ranks for ranks, _ in points))
    lowest = math.floor(min(math.log2(value) for _, value in points))
    highest = max(lowest + 1, math.ceil(max(math.log2(value) for _, value in points)))

    def x(ranks: int) -> float:
        return LEFT + (RIGHT - LEFT) * math.log(ranks, most_ranks)

    def y(value: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (math.log2(value) - lowest) / (highest - lowest)

    def text(at_x: float, at_y: float, words: str, style: str) -> str:
        return f'<text x="{at_x:.0f}" y="{at_y:.0f}" {style}>{html.escape(words)}</text>'

    def line(through: Points, style: str) -> str:
        path = " ".join(f"{x(ranks):.0f},{y(value):.0f}" for ranks, value in through.items())
        return f'<polyline points="{path}" fill="none" stroke-width="2" {style}/>'

    shapes = ['<rect width="640" height="340" fill="white"/>',
              text(LEFT, 22, title, 'font-weight="bold"'),
              text((LEFT + RIGHT) / 2, 330, "ranks", 'text-anchor="middle"')]
    for value in (2.0 ** power for power in range(lowest, highest + 1)):
        shapes += [f'<path d="M{LEFT} {y(value):.0f}H{RIGHT}" stroke="#ddd"/>',
                   text(LEFT - 8, y(value) + 4, f"{value:g}{unit}", 'text-anchor="end"')]
    shapes += [text(x(ranks), 310, f"{ranks:,}", 'text-anchor="middle"')
               for ranks in sorted({ranks for ranks, _ in points})]
    for index, curve in enumerate(curves):
        colour = COLOURS[index % len(COLOURS)]
        shapes += [line(curve.simulated, f'stroke="{colour}"'),
                   text(RIGHT + 20, TOP + 4 + 20 * index, curve.name, f'fill="{colour}"')]
        shapes += [f'<circle cx="{x(ranks):.0f}" cy="{y(value):.0f}" r="3" fill="{colour}"/>'
                   for ranks, value in curve.simulated.items()]
    return ('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 340" width="640" '
            'font-family="sans-serif" font-size="13">\n' + "\n".join(shapes) + "\n</svg>\n")
