//! Where a run's choices come from.

use libm::{exp, log};

/// The source of the numbers that `or`, draws and `rand_int` use.
pub(crate) enum Chance {
    Random { seed: u64, random: fastrand::Rng },
    Scripted(Script),
}

impl Chance {
    pub(crate) fn random(seed: Option<u64>) -> Self {
        let seed = seed.unwrap_or_else(|| fastrand::u64(..));
        let random = fastrand::Rng::with_seed(seed);
        Self::Random { seed, random }
    }

    /// The seed, once anything has come of it.
    pub(crate) fn used_seed(&self) -> Option<u64> {
        match *self {
            Self::Random { seed, ref random } if random.get_seed() != seed => Some(seed),
            _ => None,
        }
    }

    /// A number from zero to `last`, each as likely as the others.
    #[inline]
    pub(crate) fn up_to(&mut self, last: u64) -> u64 {
        match self {
            Self::Random { random, .. } => random.u64(..=last),
            Self::Scripted(script) => script.next(last),
        }
    }

    /// A position in a list that is not empty.
    #[inline]
    pub(crate) fn below(&mut self, len: usize) -> usize {
        self.up_to(len as u64 - 1) as usize
    }

    #[inline]
    pub(crate) fn toss(&mut self) -> bool {
        match self {
            Self::Random { random, .. } => random.bool(),
            Self::Scripted(script) => script.next(1) == 0,
        }
    }

    /// The position of one of these weights, in proportion to them, unless all are zero.
    ///
    /// They are given as logarithms, since a rule may have more matches than a float can count.
    pub(crate) fn weighted(&mut self, logarithms: &[f64]) -> Option<usize> {
        let greatest = logarithms.iter().copied().reduce(f64::max)?;
        let last = logarithms.iter().rposition(|it| it.is_finite())?;
        if last == 0 {
            return Some(last);
        }
        let weights = || logarithms.iter().map(|it| exp(it - greatest));
        let mut point = self.fraction() * weights().sum::<f64>();
        let holds_point = |weight| {
            point -= weight;
            point < 0.0
        };
        Some(weights().position(holds_point).unwrap_or(last))
    }

    /// The positions of those that are not zero, as drawing again and again without replacement would
    /// give them. Each gets a waiting time whose rate is its weight, as in Efraimidis and Spirakis.
    pub(crate) fn in_drawn_order(
        &mut self,
        logarithms: &[f64],
    ) -> impl Iterator<Item = usize> + use<> {
        let present = logarithms.iter().enumerate().filter(|it| it.1.is_finite());
        let time = |(position, weight)| (log(-log(self.fraction())) - weight, position);
        let mut times: Vec<(f64, usize)> = present.map(time).collect();
        times.sort_by(|a, b| a.0.total_cmp(&b.0));
        times.into_iter().map(|it| it.1)
    }

    /// A number from zero to just below one.
    fn fraction(&mut self) -> f64 {
        const GRAINS: u64 = 1 << f64::MANTISSA_DIGITS;
        self.up_to(GRAINS - 1) as f64 / GRAINS as f64
    }
}

/// The numbers that one application of a rule is to get. Like an odometer, it can be advanced
/// through every sequence that the rule can ask for.
#[derive(Default)]
pub(crate) struct Script {
    /// Each number, and the last that it can be.
    digits: Vec<(u64, u64)>,
    used: usize,
}

impl Script {
    fn next(&mut self, last: u64) -> u64 {
        if self.used == self.digits.len() {
            self.digits.push((0, last));
        }
        self.used += 1;
        self.digits[self.used - 1].0
    }

    /// Goes on to the next sequence. After the last it returns `false`, and is as new.
    pub(crate) fn advance(&mut self) -> bool {
        self.used = 0;
        while self.digits.pop_if(|(digit, last)| digit == last).is_some() {}
        let digit = self.digits.last_mut();
        digit.map(|(digit, _)| *digit += 1).is_some()
    }
}
