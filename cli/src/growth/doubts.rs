//! Reasons not to take the exponents at their word.

use std::time::Duration;

use gp2_jit::{Error, Growth, Limit, Measurement};

use crate::human;

/// By how much the exponent between the last two hosts may differ from the fitted one.
const MOST_BEND: f64 = 0.4;
/// Smaller counts are too coarse to show a bend.
const LEAST_COUNT: f64 = 1000.0;
/// A run that takes this many times as long as one on half the size is more than slow.
const LEAP: u32 = 10_000;

/// The sizes are all that were to be measured.
pub(super) fn about(shape: &str, sizes: &[usize], growth: &Growth) -> impl Iterator<Item = String> {
    let failure = growth.fitted().iter().any(|it| it.failed).then(|| {
        format!(
            "the program fails on some of the largest {shape} hosts, perhaps before it has done its work"
        )
    });
    let exponents = growth.exponents();
    let applications = ("applications", exponents.applications);
    let candidates = ("candidates", exponents.candidates);
    let doubts = [
        failure,
        bend(shape, growth, applications, |it| it.applications),
        bend(shape, growth, candidates, |it| it.candidates),
        leap(shape, sizes, growth),
    ];
    doubts.into_iter().flatten()
}

/// A line can be fitted to any points, even to those of an exponential program.
fn bend(
    shape: &str,
    growth: &Growth,
    (figure, fitted): (&str, Option<f64>),
    count: fn(&Measurement) -> u64,
) -> Option<String> {
    let size = |it: &Measurement| match growth.is_by_nodes() {
        true => it.nodes as f64,
        false => it.size as f64,
    };
    let [before, last] = growth.fitted().last_chunk()?;
    let counts = [before, last].map(|it| count(it) as f64);
    let slope = (counts[1] / counts[0]).ln() / (size(last) / size(before)).ln();
    let is_bent = slope.is_finite() && (slope - fitted?).abs() > MOST_BEND;
    (is_bent && counts[0].max(counts[1]) >= LEAST_COUNT).then(|| {
        format!(
            "the {figure} follow no one power: between the last two {shape} hosts, their exponent is {slope:.2}"
        )
    })
}

/// A run without end on a larger host must not pass for the usual end of the time.
fn leap(shape: &str, sizes: &[usize], growth: &Growth) -> Option<String> {
    let Some(Error::Limit {
        limit: Limit::Time(time),
        ..
    }) = growth.stopped_by
    else {
        return None;
    };
    let [_, last] = growth.measurements.last_chunk()?;
    let next = *sizes.get(growth.measurements.len())?;
    let items = (last.nodes + last.edges).try_into().unwrap_or(u32::MAX);
    // It also takes time to make a host.
    let cost = last.time + Duration::from_micros(1) * items;
    (next / 2 <= last.size && cost.saturating_mul(LEAP) < time).then(|| {
        let [last, next] = [last.size, next].map(|size| human::grouped(size as u64));
        format!(
            "the program may never end on the {shape} host of size {next}, as that of size {last} took next to no time"
        )
    })
}
