//! Sets of integers, in which all that a condition says of one sum comes together.
//!
//! `x <= 3 and x != 3`, `x < 3` and `not x >= 3` all allow the integers up to 2.

/// Each interval has its least and its greatest member. They ascend, and have gaps between them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Intervals(Vec<[i128; 2]>);

/// Stands for infinity. A sum's constant is far smaller.
const FAR: i128 = i128::MAX;

impl Intervals {
    pub(super) fn between(low: Option<i128>, high: Option<i128>) -> Self {
        Self::of([[low.unwrap_or(-FAR), high.unwrap_or(FAR)]])
    }

    pub(super) fn zero() -> Self {
        Self(vec![[0, 0]])
    }

    fn of(intervals: impl IntoIterator<Item = [i128; 2]>) -> Self {
        let mut all = Vec::from_iter(intervals.into_iter().filter(|[low, high]| low <= high));
        all.sort_unstable();
        all.dedup_by(|later, earlier| {
            let touches = later[0] - 1 <= earlier[1];
            if touches {
                earlier[1] = earlier[1].max(later[1]);
            }
            touches
        });
        Self(all)
    }

    /// The bounds of each interval, where it has them.
    pub(crate) fn bounds(&self) -> impl ExactSizeIterator<Item = [Option<i128>; 2]> {
        (self.0.iter()).map(|ends| ends.map(|end| (end.abs() != FAR).then_some(end)))
    }

    /// Its least and its greatest member, where it has them.
    pub(crate) fn hull(&self) -> [Option<i128>; 2] {
        let (first, last) = (self.bounds().next(), self.bounds().last());
        [first.and_then(|it| it[0]), last.and_then(|it| it[1])]
    }

    /// Its only member.
    pub(crate) fn point(&self) -> Option<i128> {
        match self.0[..] {
            [[low, high]] if low == high => Some(low),
            _ => None,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn contains(&self, value: i128) -> bool {
        self.0.iter().any(|it| (it[0]..=it[1]).contains(&value))
    }

    pub(crate) fn complement(&self) -> Self {
        let (mut gaps, mut start) = (Vec::new(), Some(-FAR));
        for [low, high] in self.bounds() {
            gaps.extend(start.zip(low).map(|(start, low)| [start, low - 1]));
            start = high.map(|high| high + 1);
        }
        Self::of(gaps.into_iter().chain(start.map(|start| [start, FAR])))
    }

    pub(super) fn union(&self, other: &Self) -> Self {
        Self::of(self.0.iter().chain(&other.0).copied())
    }

    pub(super) fn intersection(&self, other: &Self) -> Self {
        self.complement().union(&other.complement()).complement()
    }

    /// The integers `x` for which it has `factor * x + offset`.
    pub(super) fn solved(&self, factor: i128, offset: i128) -> Self {
        let size = factor.abs();
        Self::of(self.bounds().map(|[low, high]| {
            let low = low.map_or(-FAR, |low| -(offset - low).div_euclid(size));
            let high = high.map_or(FAR, |high| (high - offset).div_euclid(size));
            if factor > 0 {
                [low, high]
            } else {
                [-high, -low]
            }
        }))
    }

    /// The simplest set with the same natural numbers.
    pub(super) fn of_naturals(&self) -> Self {
        match self.contains(0) {
            true => self.union(&Self::between(None, Some(0))),
            false => self.intersection(&Self::between(Some(0), None)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Intervals;

    fn samples() -> Vec<Intervals> {
        let ends = [None, Some(-3), Some(0), Some(1), Some(4)];
        let simple = ends
            .iter()
            .flat_map(|&low| ends.map(|high| Intervals::between(low, high)));
        simple.flat_map(|it| [it.complement(), it]).collect()
    }

    #[test]
    fn each_operation_agrees_with_membership() {
        for (a, x) in samples().iter().flat_map(|a| (-9..9).map(move |x| (a, x))) {
            assert_ne!(a.complement().contains(x), a.contains(x));
            assert!(x < 0 || a.of_naturals().contains(x) == a.contains(x));
            for (factor, offset) in [(1, 2), (-1, 0), (3, -1), (-2, 5)] {
                assert_eq!(
                    a.solved(factor, offset).contains(x),
                    a.contains(factor * x + offset)
                );
            }
            for b in &samples() {
                assert_eq!(a.union(b).contains(x), a.contains(x) || b.contains(x));
                assert_eq!(
                    a.intersection(b).contains(x),
                    a.contains(x) && b.contains(x)
                );
            }
        }
    }
}
