//! A bar chart in SVG.

use std::fmt::Write;

const WIDTH: f64 = 640.0;
const MARGIN: f64 = 16.0;
const LABEL_WIDTH: f64 = 136.0;
const FIGURE_WIDTH: f64 = 130.0;
const ROW_HEIGHT: f64 = 28.0;

pub(crate) struct Bar {
    pub(crate) label: String,
    pub(crate) length: f64,
    /// What stands at its end.
    pub(crate) figure: String,
    pub(crate) is_ours: bool,
}

/// Draws the bars from the shortest to the longest. No text may hold markup.
pub(crate) fn draw(title: &str, mut bars: Vec<Bar>) -> Result<String, std::fmt::Error> {
    bars.sort_by(|a, b| a.length.total_cmp(&b.length));
    let scale = (WIDTH - LABEL_WIDTH - FIGURE_WIDTH) / bars.last().map_or(1.0, |bar| bar.length);
    let height = ROW_HEIGHT * (bars.len() + 1) as f64 + 2.0 * MARGIN;
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="13" fill="#1f2328">
<rect width="100%" height="100%" rx="6" fill="#fff"/>
<text x="{MARGIN}" y="{}" font-weight="bold">{title}</text>
"##,
        MARGIN + 12.0
    );
    for (row, Bar { label, length, figure, is_ours }) in (1..).zip(bars) {
        let (top, width) = (MARGIN + ROW_HEIGHT * f64::from(row), length * scale);
        let (line, color) = (top + 15.0, if is_ours { "#1a7f37" } else { "#afb8c1" });
        let (before, after) = (LABEL_WIDTH - 8.0, LABEL_WIDTH + width + 8.0);
        writeln!(svg, r#"<text x="{before}" y="{line}" text-anchor="end">{label}</text>"#)?;
        writeln!(
            svg,
            r#"<rect x="{LABEL_WIDTH}" y="{top}" width="{width:.1}" height="20" fill="{color}"/>"#
        )?;
        writeln!(svg, r#"<text x="{after:.1}" y="{line}">{figure}</text>"#)?;
    }
    Ok(svg + "</svg>\n")
}
