//! The speed-ups as a picture: a bar for all threads and a dot for one, on a log scale.

use crate::Result;
use crate::table::Row;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::path::Path;

const ROW_HEIGHT: u32 = 18;
const BAR: RGBColor = RGBColor(0x56, 0x94, 0xD0);

pub fn draw(path: &Path, rows: &[Row]) -> Result<()> {
    let picture = SVGBackend::new(path, (760, 100 + ROW_HEIGHT * rows.len() as u32)).into_drawing_area();
    picture.fill(&WHITE)?;
    let ratios = || rows.iter().flat_map(|row| row.speed_ups).flatten();
    let (least, most) = (ratios().fold(0.8, f64::min) / 1.2, ratios().fold(4.0, f64::max) * 1.5);
    let ticks = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0, 256.0];
    let ticks = ticks.into_iter().filter(|tick| (least..most).contains(tick)).collect();
    let height = rows.len() as f64;
    let mut chart = ChartBuilder::on(&picture)
        .caption("kgrep against the fastest peer: bars for all threads, dots for one", ("sans-serif", 20))
        .margin(12)
        .margin_left(180)
        .x_label_area_size(30)
        .build_cartesian_2d((least..most).log_scale().with_key_points(ticks), 0.0..height)?;
    chart
        .configure_mesh()
        .disable_y_mesh()
        .label_style(("sans-serif", 16))
        .x_label_formatter(&|ratio| format!("{ratio}×"))
        .draw()?;

    let label = TextStyle::from(("sans-serif", 16)).pos(Pos::new(HPos::Right, VPos::Center));
    for (index, row) in rows.iter().enumerate() {
        let y = height - 0.5 - index as f64;
        let [all_threads, one_thread, _] = row.speed_ups;
        let bar = |ratio| Rectangle::new([(1.0, y + 0.35), (ratio, y - 0.35)], BAR.filled());
        chart.draw_series(all_threads.map(bar))?;
        chart.draw_series(one_thread.map(|ratio| Circle::new((ratio, y), 3, BLACK.filled())))?;
        let (left, middle) = chart.backend_coord(&(least, y));
        picture.draw_text(&row.name, &label, (left - 6, middle))?;
    }
    Ok(picture.present()?)
}
