//! Outcomes as a picture: a panel for each family, with both axes logarithmic.

use crate::contender::{Clock, Contender};
use crate::outcome::{Outcome, Row, first_complaints};
use crate::{Result, Results, table};
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::path::Path;
use std::time::Duration;

type Area<'b> = DrawingArea<SVGBackend<'b>, Shift>;

const COLUMNS: usize = 3;
const WIDTH: u32 = 1080;
const PANEL_HEIGHT: u32 = 270;
const LEGEND_HEIGHT: u32 = 104;
const FONT: &str = "sans-serif";
const SHORTEST_TIME: f64 = 1e-6;

pub fn draw(path: &Path, results: &[Results], contenders: &[Contender], limit: Duration) -> Result<()> {
    let grid = (results.len().div_ceil(COLUMNS), results.len().min(COLUMNS));
    let picture =
        SVGBackend::new(path, (WIDTH, LEGEND_HEIGHT + grid.0 as u32 * PANEL_HEIGHT)).into_drawing_area();
    picture.fill(&WHITE)?;
    let (top, panels) = picture.split_vertically(LEGEND_HEIGHT);
    legend(&top, contenders, limit)?;
    for (area, results) in panels.split_evenly(grid).iter().zip(results) {
        panel(area, results, contenders, limit.as_secs_f64())?;
    }
    Ok(picture.present()?)
}

fn colour(contender: &Contender) -> RGBColor {
    let [_, red, green, blue] = contender.colour.to_be_bytes();
    RGBColor(red, green, blue)
}

/// Draws a line through points in pixels, dashed if its times include start-up.
fn stroke(area: &Area, points: Vec<(i32, i32)>, contender: &Contender) -> Result<()> {
    let is_default_engine = matches!(contender.name, "kgrep library" | "kgrep -P");
    let style = colour(contender).stroke_width(if is_default_engine { 3 } else { 2 });
    Ok(match contender.clock {
        Clock::Inside => area.draw(&PathElement::new(points, style)),
        Clock::Outside => area.draw(&DashedPathElement::new(points, 7, 5, style)),
    }?)
}

fn legend(area: &Area, contenders: &[Contender], limit: Duration) -> Result<()> {
    let title = format!(
        "Time to compile a pattern and match it, as n grows. × marks a run ended after {} s.",
        limit.as_secs()
    );
    area.draw(&Text::new(title, (16, 14), (FONT, 22)))?;
    for (clock, heading, y) in [(Clock::Inside, "engine alone:", 52), (Clock::Outside, "whole process:", 76)]
    {
        area.draw(&Text::new(heading, (16, y), (FONT, 18)))?;
        for (x, contender) in (150..).step_by(180).zip(contenders.iter().filter(|it| it.clock == clock)) {
            stroke(area, vec![(x, y + 6), (x + 32, y + 6)], contender)?;
            area.draw(&Text::new(contender.name, (x + 40, y), (FONT, 18)))?;
        }
    }
    Ok(())
}

/// Only round sizes get a label, or those of one decade would run together.
fn size_label(n: f64) -> String {
    match n.round() {
        n if !n.to_string().starts_with(['1', '2', '5']) => String::new(),
        n @ 1e6.. => format!("{}M", n / 1e6),
        n @ 1e3.. => format!("{}k", n / 1e3),
        n => n.to_string(),
    }
}

fn panel(area: &Area, (family, rows): &Results, contenders: &[Contender], limit: f64) -> Result<()> {
    let size = |row: &Row| row.n.max(1) as f64;
    let sizes = size(&rows[0]) / 1.2..size(&rows[rows.len() - 1]) * 1.2;
    area.draw(&Text::new(family.pattern.as_str(), (62, 8), ("monospace", 19, FontStyle::Bold)))?;
    area.draw(&Text::new(format!("on {}", family.input), (62, 28), (FONT, 16)))?;
    let mut chart = ChartBuilder::on(area)
        .margin_top(46)
        .margin_right(30)
        .x_label_area_size(30)
        .y_label_area_size(62)
        .build_cartesian_2d(sizes.log_scale(), (SHORTEST_TIME..2.0 * limit).log_scale())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style((FONT, 14))
        .x_label_formatter(&|&n| size_label(n))
        .y_label_formatter(&|seconds| table::time(seconds * 1.001).replace(".0", ""))
        .draw()?;

    let (left, top) = area.get_base_pixel();
    let pixel = |row: &Row, seconds: f64| {
        let (x, y) = chart.backend_coord(&(size(row), seconds.max(SHORTEST_TIME)));
        (x - left, y - top)
    };
    for (index, contender) in contenders.iter().enumerate().rev() {
        let mut points = Vec::new();
        for row in rows {
            let point = |seconds| pixel(row, seconds);
            let style = colour(contender);
            match row.outcomes[index] {
                Outcome::Answered { seconds, .. } => {
                    area.draw(&Circle::new(point(seconds), 2, style.filled()))?;
                    points.push(point(seconds));
                }
                Outcome::TimedOut => {
                    area.draw(&Cross::new(point(limit), 4, style.stroke_width(2)))?;
                    points.push(point(limit));
                }
                _ => {}
            }
        }
        stroke(area, points, contender)?;
    }

    let (right, bottom) = pixel(&rows[rows.len() - 1], SHORTEST_TIME);
    for (y, (index, n, outcome)) in (0..bottom - 2).rev().step_by(13).zip(first_complaints(rows)) {
        let contender = &contenders[index];
        let colour = colour(&contenders[index]);
        let style = (FONT, 14).into_font().color(&colour).pos(Pos::new(HPos::Right, VPos::Bottom));
        area.draw(&Text::new(
            format!("{} {} at n = {n}", contender.name, outcome.word()),
            (right, y),
            style,
        ))?;
    }
    Ok(())
}
