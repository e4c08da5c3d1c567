//! Size against speed as an SVG, with a panel for each direction.

use std::ops::Range;

use crate::race::Standing;

const PANEL_WIDTH: f64 = 480.0;
const HEIGHT: f64 = 400.0;
const PLOT_X: Range<f64> = 56.0..PANEL_WIDTH - 16.0;
const PLOT_Y: Range<f64> = HEIGHT - 48.0..36.0;

const OURS: &str = "#c2410c";
const THEIRS: &str = "#334155";
const GRID: &str = "#e2e8f0";

/// Maps values to pixels.
struct Axis {
    values: Range<f64>,
    pixels: Range<f64>,
}

impl Axis {
    /// It holds all of `values` and a `margin` more.
    fn around(values: impl Iterator<Item = f64> + Clone, margin: f64, pixels: Range<f64>) -> Self {
        let (least, most) = (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max));
        Self { values: least - margin..most + margin, pixels }
    }

    fn at(&self, value: f64) -> f64 {
        let Self { values, pixels } = self;
        pixels.start + (value - values.start) / (values.end - values.start) * (pixels.end - pixels.start)
    }
}

pub(crate) fn draw(standings: &[Standing], yardstick: &Standing) -> String {
    let panels: String = (0..)
        .zip(["Compressing", "Decompressing"])
        .map(|(direction, title)| {
            let left = direction as f64 * PANEL_WIDTH;
            format!(
                "<g transform='translate({left})'>\n{}</g>\n",
                panel(standings, yardstick, direction, title)
            )
        })
        .collect();
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {} {HEIGHT}' font-family='sans-serif' font-size='12'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{panels}</svg>\n",
        2.0 * PANEL_WIDTH
    )
}

fn panel(standings: &[Standing], yardstick: &Standing, direction: usize, title: &str) -> String {
    let size = |standing: &Standing| standing.size() / yardstick.size();
    let speed = |standing: &Standing| standing.speed(direction).log10();
    let across = Axis::around(standings.iter().map(speed), 0.3, PLOT_X);
    let up = Axis::around(standings.iter().map(size), 0.05, PLOT_Y);
    let place = |standing: &Standing| (across.at(speed(standing)), up.at(size(standing)));

    let middle = PLOT_X.start.midpoint(PLOT_X.end);
    let mut svg = grid(&across, &up);
    svg += &label(
        (middle, 22.0),
        THEIRS,
        "middle",
        &format!("{title}: size relative to {}", yardstick.contender.name),
    );
    svg += &label((middle, HEIGHT - 12.0), THEIRS, "middle", "MB/s on one thread. Lower right is better");
    let levels = standings.iter().filter(|standing| standing.contender.level().is_some());
    let points: String = levels.map(place).map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
    svg += &format!("<polyline points='{points}' fill='none' stroke='{OURS}'/>\n");
    for standing in standings {
        let (x, y) = place(standing);
        let (colour, at, anchor, text) = match standing.contender.level() {
            Some("6") => (OURS, (x + 8.0, y + 6.0), "start", "6 (qc's default)"),
            Some(level) => (OURS, (x + 8.0, y + 6.0), "start", level),
            // Peers crowd just above the yardstick.
            None if std::ptr::eq(standing, yardstick) => {
                (THEIRS, (x, y + 16.0), "middle", &*standing.contender.name)
            }
            None => (THEIRS, (x, y - 8.0), "middle", &*standing.contender.name),
        };
        svg += &format!("<circle cx='{x:.1}' cy='{y:.1}' r='3.5' fill='{colour}'/>\n");
        svg += &label(at, colour, anchor, text);
    }
    svg
}

fn grid(across: &Axis, up: &Axis) -> String {
    const SPEEDS: [f64; 11] = [0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1000.0, 3000.0];
    let line = |path: String| format!("<path d='{path}' stroke='{GRID}'/>\n");
    let mut svg = String::new();
    for speed in SPEEDS.into_iter().filter(|speed| across.values.contains(&speed.log10())) {
        let x = across.at(speed.log10());
        svg += &line(format!("M{x:.1} {}V{}", PLOT_Y.start, PLOT_Y.end));
        svg += &label((x, PLOT_Y.start + 16.0), THEIRS, "middle", &speed.to_string());
    }
    let step = 10_f64.powf(((up.values.end - up.values.start) / 2.0).log10().floor());
    let steps = (up.values.start / step).ceil() as i64..=(up.values.end / step).floor() as i64;
    for size in steps.map(|count| count as f64 * step) {
        let y = up.at(size);
        svg += &line(format!("M{} {y:.1}H{}", PLOT_X.start, PLOT_X.end));
        svg += &label((PLOT_X.start - 6.0, y + 4.0), THEIRS, "end", &format!("{size:.2}"));
    }
    svg
}

fn label((x, y): (f64, f64), colour: &str, anchor: &str, text: &str) -> String {
    format!("<text x='{x:.1}' y='{y:.1}' fill='{colour}' text-anchor='{anchor}'>{text}</text>\n")
}
