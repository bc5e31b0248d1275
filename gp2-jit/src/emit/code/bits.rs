//! The values that an instruction can hold itself.

use crate::abi::Status;

/// What can be an immediate operand.
pub(in crate::emit) trait Bits {
    fn bits(self) -> i64;
}

macro_rules! integers_are_bits {
    ($($integer:ty),*) => {$(
        impl Bits for $integer {
            fn bits(self) -> i64 {
                self as i64
            }
        }
    )*};
}
integers_are_bits!(bool, i64, u32, u64, usize);

impl Bits for Status {
    fn bits(self) -> i64 {
        self.0.bits()
    }
}

impl Bits for gp2_rt::Handle {
    fn bits(self) -> i64 {
        self.bits().into()
    }
}

impl Bits for gp2_rt::StoredLabel {
    fn bits(self) -> i64 {
        self.bits().bits()
    }
}
