//! Figures as the report prints them. A missing figure is a dash.

pub(crate) const MISSING: &str = "–";

pub(crate) fn time(seconds: impl Into<Option<f64>>) -> String {
    or_missing(seconds.into(), |seconds| match seconds {
        ..1e-6 => format!("{} ns", rounded(seconds * 1e9)),
        ..1e-4 => format!("{} µs", rounded(seconds * 1e6)),
        ..1.0 => format!("{} ms", rounded(seconds * 1e3)),
        _ => format!("{} s", rounded(seconds)),
    })
}

pub(crate) fn memory(bytes: impl Into<Option<f64>>) -> String {
    or_missing(bytes.into(), |bytes| match bytes {
        ..1e3 => format!("{} B", rounded(bytes)),
        ..1e6 => format!("{} kB", rounded(bytes / 1e3)),
        _ => format!("{} MB", rounded(bytes / 1e6)),
    })
}

pub(crate) fn factor(factor: impl Into<Option<f64>>) -> String {
    or_missing(factor.into(), |factor| format!("{}×", rounded(factor)))
}

/// A factor that is only a bound, "over" or "under" as `word` says, unless it is exact.
pub(crate) fn bound(word: &str, figure: Option<f64>, is_exact: bool) -> String {
    match figure {
        Some(_) if !is_exact => format!("{word} {}", factor(figure)),
        _ => factor(figure),
    }
}

fn or_missing(figure: Option<f64>, print: impl Fn(f64) -> String) -> String {
    figure.map_or_else(|| MISSING.to_owned(), print)
}

/// Three digits, or all that come before the point.
fn rounded(value: f64) -> String {
    match value {
        ..10.0 => format!("{value:.2}"),
        ..100.0 => format!("{value:.1}"),
        _ => format!("{value:.0}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_follow_the_magnitude() {
        assert_eq!(
            [2.5e-8, 0.0314, 11.24].map(time),
            ["25.0 ns", "31.4 ms", "11.2 s"]
        );
        assert_eq!([48.0, 2.85e8].map(memory), ["48.0 B", "285 MB"]);
        assert_eq!([Some(1234.4), None].map(factor), ["1234×", MISSING]);
    }
}
