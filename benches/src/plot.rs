//! SVG plots. Time is always on a logarithmic axis, and each implementation always has one colour.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::run::Run;

const FONT: &str = "sans-serif";
const WIDTH: u32 = 900;
const LEGEND_HEIGHT: u32 = 32;
const GRID: RGBColor = RGBColor(225, 225, 225);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Series {
    Jit,
    Aot,
    ByHand,
}

impl Series {
    /// From the Okabe-Ito palette, which colour-blind readers can tell apart.
    fn colour(self) -> RGBColor {
        match self {
            Self::Jit => RGBColor(0, 114, 178),
            Self::Aot => RGBColor(213, 94, 0),
            Self::ByHand => RGBColor(0, 158, 115),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Jit => "gp2-jit",
            Self::Aot => "fastest AOT build",
            Self::ByHand => "by hand",
        }
    }
}

/// One measured time.
#[derive(Clone, Copy)]
pub(crate) struct Dot {
    series: Series,
    seconds: f64,
    is_cut_off: bool,
}

impl Dot {
    pub(crate) fn of(series: Series, run: &Run) -> Option<Self> {
        Some(Self {
            series,
            seconds: run.seconds()?,
            is_cut_off: !run.is_finished(),
        })
    }

    fn style(self) -> ShapeStyle {
        let colour = self.series.colour();
        if self.is_cut_off {
            colour.stroke_width(2)
        } else {
            colour.filled()
        }
    }
}

/// A line for each named workload, with a dot for each implementation.
pub(crate) fn times(path: &Path, rows: &[(String, Vec<Dot>)]) -> Result<()> {
    let dots = || rows.iter().flat_map(|(_, dots)| dots).copied();
    let (page, area) = page(path, 30 * rows.len() as u32 + 60, dots())?;
    let top = rows.len() as i32 - 1;
    let mut chart = ChartBuilder::on(&area)
        .margin(10)
        .margin_right(30)
        .x_label_area_size(30)
        .y_label_area_size(280)
        .build_cartesian_2d(
            decades(dots().map(|dot| dot.seconds)).log_scale(),
            -1..top + 1,
        )?;
    let name = |y: &i32| rows.get((top - y) as usize).map(|(name, _)| name.clone());
    chart
        .configure_mesh()
        .max_light_lines(1)
        .light_line_style(TRANSPARENT)
        .bold_line_style(GRID)
        .label_style((FONT, 16))
        .x_label_formatter(&time_label)
        .y_labels(rows.len() + 2)
        .y_label_formatter(&|y| name(y).unwrap_or_default())
        .draw()?;
    for (y, (_, dots)) in (0..=top).rev().zip(rows) {
        chart.draw_series(
            dots.iter()
                .map(|dot| Circle::new((dot.seconds, y), 6, dot.style())),
        )?;
    }
    Ok(page.present()?)
}

/// A panel for each named family of workloads, with times against the number of items.
pub(crate) fn growth(path: &Path, panels: &[(String, Vec<(f64, Dot)>)]) -> Result<()> {
    const COLUMNS: usize = 3;
    let rows = panels.len().div_ceil(COLUMNS);
    let dots = panels
        .iter()
        .flat_map(|(_, points)| points)
        .map(|&(_, dot)| dot);
    let (page, area) = page(path, 250 * rows as u32, dots.clone())?;
    let seconds = decades(dots.map(|dot| dot.seconds));
    for (area, (name, points)) in area.split_evenly((rows, COLUMNS)).iter().zip(panels) {
        growth_panel(area, name, points, seconds.clone())?;
    }
    Ok(page.present()?)
}

fn growth_panel(area: &Area, name: &str, points: &[(f64, Dot)], seconds: Range<f64>) -> Result<()> {
    let items = decades(points.iter().map(|&(items, _)| items));
    let mut chart = ChartBuilder::on(area)
        .caption(name, (FONT, 17))
        .margin(8)
        .margin_right(20)
        .x_label_area_size(38)
        .y_label_area_size(52)
        .build_cartesian_2d(items.log_scale(), seconds.log_scale())?;
    chart
        .configure_mesh()
        .max_light_lines(1)
        .light_line_style(TRANSPARENT)
        .bold_line_style(GRID)
        .label_style((FONT, 14))
        .x_desc("nodes and edges")
        .x_labels(8)
        .y_labels(8)
        .x_label_formatter(&count_label)
        .y_label_formatter(&time_label)
        .draw()?;
    for series in [Series::Aot, Series::Jit] {
        let own = points.iter().filter(|(_, dot)| dot.series == series);
        let line = own.clone().map(|&(items, dot)| (items, dot.seconds));
        chart.draw_series(LineSeries::new(line, series.colour().stroke_width(2)))?;
        chart.draw_series(
            own.map(|&(items, dot)| Circle::new((items, dot.seconds), 4, dot.style())),
        )?;
    }
    Ok(())
}

/// A white page with a legend for `dots` at the top, and the area below that.
fn page(path: &Path, height: u32, dots: impl Iterator<Item = Dot>) -> Result<(Area<'_>, Area<'_>)> {
    let page = SVGBackend::new(path, (WIDTH, LEGEND_HEIGHT + height)).into_drawing_area();
    page.fill(&WHITE)?;
    let (legend, area) = page.split_vertically(LEGEND_HEIGHT);
    let mut kinds: Vec<Dot> = dots.collect();
    kinds.sort_by_key(|dot| (dot.series as u8, dot.is_cut_off));
    kinds.dedup_by_key(|dot| (dot.series, dot.is_cut_off));
    for (x, dot) in (60..).step_by(190).zip(kinds) {
        let note = if dot.is_cut_off { ", cut off" } else { "" };
        legend.draw(&Circle::new((x, 18), 6, dot.style()))?;
        legend.draw(&Text::new(
            format!("{}{note}", dot.series.name()),
            (x + 14, 12),
            (FONT, 16),
        ))?;
    }
    Ok((page, area))
}

/// The powers of ten that enclose `values`.
fn decades(values: impl Iterator<Item = f64>) -> Range<f64> {
    let exponents: Vec<i32> = values.map(|value| value.log10().floor() as i32).collect();
    let lowest = exponents.iter().min().unwrap_or(&0);
    let highest = exponents.iter().max().unwrap_or(&0);
    // A little wider, or rounding loses the labels at the ends.
    0.99 * 10f64.powi(*lowest)..1.01 * 10f64.powi(highest + 1)
}

fn time_label(seconds: &f64) -> String {
    match seconds {
        ..0.000_999 => format!("{:.0} µs", seconds * 1e6),
        ..0.999 => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{seconds:.0} s"),
    }
}

fn count_label(count: &f64) -> String {
    match count {
        ..999.0 => format!("{count:.0}"),
        ..999_999.0 => format!("{:.0}k", count / 1e3),
        _ => format!("{:.0}M", count / 1e6),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plots_name_their_rows_and_mark_a_cut_off() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let finished = Run::taking(0.02, 1.0);
        let jit = Dot::of(Series::Jit, &finished).unwrap();
        let aot = Dot::of(Series::Aot, &Run::CutOff { seconds: 20.0 }).unwrap();
        let assert_drawn = || {
            let svg = std::fs::read_to_string(&file).unwrap();
            for text in ["first", "crashed", "fastest AOT build, cut off", "100 ms"] {
                assert!(svg.contains(text), "{text}");
            }
        };

        times(
            file.path(),
            &[("first".into(), vec![jit, aot]), ("crashed".into(), vec![])],
        )
        .unwrap();
        assert_drawn();
        let points = vec![(1e3, jit), (1e6, aot)];
        growth(
            file.path(),
            &[("first".into(), points), ("crashed".into(), vec![])],
        )
        .unwrap();
        assert_drawn();
    }
}
