//! The hash of a sequence.
//!
//! It is a polynomial in the elements, as in Karp and Rabin's search,
//! so that it is the same wherever the leaves of a rope happen to end. The modulus is prime,
//! because a power of two makes strings collide that a doubling rule can easily build.

use super::heap::Thresholds;

const MODULUS_BITS: u32 = 61;
const MODULUS: u64 = (1 << MODULUS_BITS) - 1;
const BASE: u64 = 0x13c6_ef37_2fe9_4f83;
/// A fingerprint has nothing to tell in this many low bits, so the rest fit below the modulus.
pub(super) const SPARE_BITS: u32 = u64::BITS - MODULUS_BITS;

/// The powers of the base, as far as the bytes of a leaf go.
static POWERS: [u64; Thresholds::USUAL.characters * char::MAX.len_utf8() + 1] = {
    let mut powers = [1; _];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = reduce(powers[exponent - 1] as u128 * BASE as u128);
        exponent += 1;
    }
    powers
};

#[inline]
const fn reduce(value: u128) -> u64 {
    let folded = (value & MODULUS as u128) + (value >> MODULUS_BITS);
    let folded = (folded as u64 & MODULUS) + (folded >> MODULUS_BITS) as u64;
    if folded < MODULUS {
        folded
    } else {
        folded - MODULUS
    }
}

/// The hash of a sequence: the sum of each term times the base to the power of its position.
#[derive(Clone, Copy)]
pub(super) struct Hash {
    pub(super) sum: u64,
    /// The base to the power of the number of terms.
    scale: u64,
}

impl Hash {
    pub(super) const EMPTY: Self = Self { sum: 0, scale: 1 };

    /// A leaf has so few terms that their sum needs reducing only once.
    #[inline]
    pub(super) fn of_terms(terms: impl ExactSizeIterator<Item = u64>) -> Self {
        let scale = POWERS[terms.len()];
        let product = |(term, &power)| u128::from(term) * u128::from(power);
        let sum = reduce(terms.zip(&POWERS).map(product).sum());
        Self { sum, scale }
    }

    #[inline]
    pub(super) fn of_bytes(bytes: &[u8]) -> Self {
        Self::of_terms(bytes.iter().map(|&byte| u64::from(byte) + 1))
    }

    #[inline]
    pub(super) fn followed_by(self, next: Self) -> Self {
        let scale = u128::from(self.scale);
        Self {
            sum: reduce(u128::from(self.sum) + scale * u128::from(next.sum)),
            scale: reduce(scale * u128::from(next.scale)),
        }
    }

    pub(super) fn to_words(self) -> [u64; 2] {
        [self.sum, self.scale]
    }

    pub(super) fn from_words([sum, scale]: [u64; 2]) -> Self {
        Self { sum, scale }
    }
}
