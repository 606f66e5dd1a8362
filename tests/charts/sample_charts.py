"""Charts that use every mark, with awkward names."""

import numpy as np

from emgsynergy_gui.charts import chart as c

NAMES = (
    "Tibialis anterior",
    "Gastrocnemius medialis, proximal electrode of the second session",
    "前脛骨筋",
    "<b>$x^2$</b> #emph[a]",
    "Камбаловидная мышца",
    "العضلة النعلية",
    "Soleus",
    "Vastus lateralis",
)


def synergy_grid(muscles=8, rank=5):
    random = np.random.default_rng(0)
    names = tuple(NAMES[n % 8] + (f" {n}" if n >= 8 else "") for n in range(muscles))
    x, at = np.linspace(0, 100, 101), np.arange(muscles)
    rows = []
    for index in range(rank):
        color, last = c.palette_color(index), index == rank - 1
        weights = random.random(muscles)
        mean = np.exp(-(((x - 15 - 18 * index) / 9) ** 2))
        bars = c.Plot(
            (
                c.Bars(at, weights, color),
                c.Whiskers(at, weights * 0.85, weights * 1.1, label="95 % interval"),
            ),
            c.Axis(categories=names, tick_labels=last),
            c.Axis("Weight", (0, 1.1)),
            f"{index + 1} {NAMES[index % 8]}",
            color,
        )
        marks = (
            c.Band(x, mean * 0.8, mean * 1.2 + 0.03, color, label="± 1 SD"),
            c.Line(x, mean * random.uniform(0.7, 1.3, (10, 1)), color, 0.7, 0.3),
            c.Line(x, mean, color, 2, label="Mean"),
            c.Rule(62, label="Foot off"),
        )
        x_axis = c.Axis("% of gait cycle" if last else "", (0, 100), tick_labels=last)
        rows.append((bars, c.Plot(marks, x_axis, c.Axis("Activation"))))
    return c.Chart(tuple(rows), "Synergies", "A caption.", row_height_mm=30)


def other_marks():
    random = np.random.default_rng(1)
    values = random.normal(size=(8, 6))
    values[2, 3] = np.nan
    heat = c.Plot(
        (c.Heatmap(values, -2, 2, diverging=True, label="Hedges' g"),),
        c.Axis("Variant", categories=tuple(f"Variant {n}" for n in range(6))),
        c.Axis(categories=NAMES),
        "Heat map",
    )
    y = np.linspace(-2, 2, 40)
    shapes = ("circle", "square", "triangle", "cross")
    marks = (
        c.Span(0.6, 1.4, label="Span"),
        c.Band(y, -0.3 * np.exp(-(y**2)), 0.3 * np.exp(-(y**2)), c.PALETTE[0], upright=True),
        *(
            c.Points(n + random.normal(0, 0.1, 6), random.normal(size=6), c.PALETTE[n], 7, 1, n == 1, s, s)
            for n, s in enumerate(shapes)
        ),
        c.Bars(np.array([3.0]), np.array([-1.0]), hollow=True, label="Hollow"),
        c.Line(np.arange(4.0), np.array([0, 1, np.nan, 2]), dashed=True, label="Dashed"),
        c.Rule(0, vertical=False),
    )
    groups = c.Axis(categories=("Control", "After stroke", "C", "D"))
    return c.Chart(
        ((heat, c.Plot(marks, groups, c.Axis("A long title for the value axis (units)"))),), row_height_mm=60
    )


def annotated():
    degrees = np.arange(0, 361, 45.0)
    tuning = 1 + np.cos(np.radians(degrees - 90))
    polar = c.Plot(
        (
            c.Band(degrees, 0.8 * tuning, 1.2 * tuning, c.PALETTE[0]),
            c.Line(degrees, tuning, c.PALETTE[0]),
            c.Points(degrees, tuning, c.PALETTE[0]),
        ),
        title="Tuning",
        polar=True,
    )
    groups = c.Plot(
        (
            c.Bars(np.arange(2.0), np.array([1.0, 2.0]), c.PALETTE[1]),
            c.Bracket(0, 1, 2.2, "p = 0.02"),
            c.TextMark(0, 1, "n = 9", place="above"),
        ),
        c.Axis(categories=("Control", "After stroke")),
        c.Axis("Speed (m/s)"),
    )
    points = c.Points(np.array([0.0, 4.0]), np.array([0.0, 1.0]), names=("Ada", "<b>Bo</b>"))
    return c.Chart(((polar, groups, c.Plot((points,), equal_scales=True)),), row_height_mm=50)
