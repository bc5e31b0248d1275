//! Numbers, times and sizes as people read them.

use std::time::Duration;

use gp2_jit::Graph;

/// `1,048,575`
pub(crate) fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.char_indices() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 node`, `2 nodes`
pub(crate) fn count(number: usize, noun: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };
    format!("{} {noun}{ending}", grouped(number as u64))
}

/// `3 nodes, 1 edge`
pub(crate) fn size_of(graph: &Graph) -> String {
    size(graph.node_count(), graph.edge_count())
}

pub(crate) fn size(nodes: usize, edges: usize) -> String {
    format!("{}, {}", count(nodes, "node"), count(edges, "edge"))
}

/// `0.42 ms`, `31.4 ms`, `2.50 s`
pub(crate) fn duration(time: Duration) -> String {
    match time.as_secs_f64() * 1000.0 {
        milliseconds @ ..10.0 => format!("{milliseconds:.2} ms"),
        milliseconds @ ..1000.0 => format!("{milliseconds:.1} ms"),
        _ => format!("{:.2} s", time.as_secs_f64()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_grouped_from_the_right() {
        let texts = [0, 999, 1000, 123_456, 1_048_575].map(grouped);
        assert_eq!(texts, ["0", "999", "1,000", "123,456", "1,048,575"]);
    }

    #[test]
    fn a_time_takes_the_unit_that_suits_it() {
        let texts = [420, 31_400, 2_500_000].map(|micros| duration(Duration::from_micros(micros)));
        assert_eq!(texts, ["0.42 ms", "31.4 ms", "2.50 s"]);
    }
}
