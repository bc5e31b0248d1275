//! Arithmetic on figures that may be missing. A summary is missing if any of its parts is, so that
//! a workload that could not be measured never improves a mean.

pub(crate) fn ratio(numerator: Option<f64>, denominator: Option<f64>) -> Option<f64> {
    Some(numerator? / denominator?)
}

pub(crate) fn geometric_mean(figures: impl IntoIterator<Item = Option<f64>>) -> Option<f64> {
    let figures = complete(figures)?;
    let log_sum: f64 = figures.iter().map(|figure| figure.ln()).sum();
    Some((log_sum / figures.len() as f64).exp())
}

pub(crate) fn least(figures: impl IntoIterator<Item = Option<f64>>) -> Option<f64> {
    complete(figures)?.into_iter().reduce(f64::min)
}

pub(crate) fn greatest(figures: impl IntoIterator<Item = Option<f64>>) -> Option<f64> {
    complete(figures)?.into_iter().reduce(f64::max)
}

pub(crate) fn median(mut figures: Vec<f64>) -> Option<f64> {
    figures.sort_by(f64::total_cmp);
    figures.get(figures.len() / 2).copied()
}

fn complete(figures: impl IntoIterator<Item = Option<f64>>) -> Option<Vec<f64>> {
    figures
        .into_iter()
        .collect::<Option<Vec<_>>>()
        .filter(|figures| !figures.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn summaries_need_every_figure() {
        let figures = [Some(2.0), Some(50.0)];
        assert!((geometric_mean(figures).unwrap() - 10.0).abs() < 1e-9);
        assert_eq!(least(figures), Some(2.0));
        assert_eq!(geometric_mean([Some(2.0), None]), None);
        assert_eq!(geometric_mean([]), None);
    }
}
