//! The service that calculates exactly, when a condition has overflowed 64 bits.

use gp2_rt::{Atom, StoredLabel};
use num_bigint::{BigInt, Sign};

use super::Context;
use crate::Error;
use crate::abi::Operation;

impl Context<'_, '_> {
    /// Works out a formula of the operands that have been handed over, and answers with its label.
    /// It leaves the nearest 64-bit number in the frame, and the fault of any division by zero.
    #[cold]
    pub(super) fn calculate(&mut self, formula: StoredLabel) -> Result<StoredLabel, Error> {
        let header = &mut self.frame.header;
        let (mut operands, mut stack) = (header.labels.iter(), Vec::<BigInt>::new());
        header.fault = 0;
        for code in self.graph.labels.to_list(formula) {
            let Atom::Int(code) = code else {
                unreachable!("a formula is a list of integers")
            };
            let mut pop = || stack.pop().expect("a formula is well formed");
            let value = match Operation::decode(code) {
                Operation::Operand => operands.next().map_or(0, |it| it.bits() as i64).into(),
                Operation::Add => pop() + pop(),
                Operation::Subtract => -pop() + pop(),
                Operation::Multiply => pop() * pop(),
                Operation::Bound => {
                    let (high, low, value) = (pop(), pop(), pop());
                    if value < low { low } else { value.min(high) }
                }
                Operation::Divide(fault) => {
                    let (divisor, dividend) = (pop(), pop());
                    dividend.checked_div(&divisor).unwrap_or_else(|| {
                        header.fault = if header.fault == 0 {
                            fault.0
                        } else {
                            header.fault
                        };
                        BigInt::ZERO
                    })
                }
            };
            stack.push(value);
        }
        let value = stack.pop().expect("a formula has a value");
        let (narrow, labels) = (i64::try_from(&value), &mut self.graph.labels);
        let extreme = if value.sign() == Sign::Minus {
            i64::MIN
        } else {
            i64::MAX
        };
        header.number = narrow.unwrap_or(extreme);
        // No string of a host has a quotation mark.
        let label = narrow.map_or(Atom::String(format!("\"{value:x}")), Atom::Int);
        let label = labels.list(&[label]);
        self.made(label)
    }
}
