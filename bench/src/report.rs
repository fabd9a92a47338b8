//! Markdown tables, figures and targets.

use crate::race::Outcome;

/// A table that prints each row as soon as it is measured.
pub(crate) struct Table(());

impl Table {
    pub(crate) fn start<'a>(headings: impl IntoIterator<Item = &'a str>) -> Self {
        let headings: Vec<_> = headings.into_iter().collect();
        println!("\n| {} |\n|---|{}", headings.join(" | "), "--:|".repeat(headings.len() - 1));
        Self(())
    }

    pub(crate) fn row(&self, cells: impl IntoIterator<Item = String>) {
        let cells: Vec<_> = cells.into_iter().map(|cell| cell.replace('|', r"\|")).collect();
        println!("| {} |", cells.join(" | "));
    }
}

pub(crate) fn time(seconds: f64) -> String {
    match seconds {
        ..0.01 => format!("{:.1} ms", seconds * 1e3),
        0.01..1.0 => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

pub(crate) fn size(bytes: u64) -> String {
    format!("{:.0} MB", bytes as f64 / 1e6)
}

pub(crate) fn times(ratio: f64) -> String {
    format!("{ratio:.2}×")
}

/// A ratio that may be unknown.
pub(crate) fn ratio(ratio: Option<f64>) -> String {
    ratio.map_or_else(|| "–".to_owned(), times)
}

/// Time and peak memory, or the fault.
pub(crate) fn outcome(outcome: &Outcome) -> String {
    match outcome {
        Ok(cost) => format!("{}, {}", time(cost.seconds), size(cost.bytes)),
        Err(fault) => fault.to_string(),
    }
}

/// How many times as long `a` took as `b`, if both have a time.
pub(crate) fn quotient(a: &Outcome, b: &Outcome) -> Option<f64> {
    Some(a.ok()?.seconds / b.ok()?.seconds)
}

// A summary is unknown if any of its figures is, so that no target is met by leaving a query out.

pub(crate) fn geometric_mean(figures: impl IntoIterator<Item = Option<f64>>) -> Option<f64> {
    let logs: Vec<f64> =
        figures.into_iter().map(|figure| figure.map(f64::ln)).collect::<Option<_>>()?;
    Some((logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

pub(crate) fn lowest(figures: impl IntoIterator<Item = Option<f64>>) -> Option<f64> {
    figures.into_iter().try_fold(f64::INFINITY, |low, figure| Some(low.min(figure?)))
}

pub(crate) fn highest(figures: impl IntoIterator<Item = Option<f64>>) -> Option<f64> {
    figures.into_iter().try_fold(0.0, |high: f64, figure| Some(high.max(figure?)))
}

#[derive(Clone, Copy)]
pub(crate) enum Target {
    AtLeast(f64),
    AtMost(f64),
}

/// Prints a list item with a figure, and whether it meets each target.
pub(crate) fn summary(
    what: &str,
    figure: Option<f64>,
    show: fn(f64) -> String,
    targets: &[Target],
) {
    let Some(figure) = figure else {
        return println!("- {what}: unknown, since a time is missing.");
    };
    print!("- {what}: {}.", show(figure));
    for &target in targets {
        let (relation, bound, is_met) = match target {
            Target::AtLeast(bound) => ("least", bound, figure >= bound),
            Target::AtMost(bound) => ("most", bound, figure <= bound),
        };
        print!(" At {relation} {}: {}.", show(bound), if is_met { "met" } else { "**missed**" });
    }
    println!();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn summaries_need_every_figure() {
        let known = [Some(2.0), Some(8.0)];
        assert_eq!(ratio(geometric_mean(known)), "4.00×");
        assert_eq!((lowest(known), highest(known)), (Some(2.0), Some(8.0)));
        let partial = [Some(2.0), None];
        assert_eq!([geometric_mean(partial), lowest(partial), highest(partial)], [None; 3]);
    }
}
