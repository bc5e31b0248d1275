//! What searches and the trail may ask of labels, without knowing how they are stored.

use super::{Label, Labels};

impl Label {
    /// Whether every equal label has the same bits.
    #[inline]
    pub fn is_canonical(self) -> bool {
        true
    }
}

impl Labels {
    /// Whether two labels are the same list.
    #[inline]
    pub fn are_equal(&self, a: Label, b: Label) -> bool {
        a == b
    }

    /// A number that equal labels share, and others seldom do.
    #[inline]
    pub fn fingerprint(&self, label: Label) -> u64 {
        label.bits()
    }

    /// The atom at a position, if there is one. A negative position counts from the end, where
    /// the last atom is at -1.
    #[inline]
    pub(crate) fn atom(&self, label: Label, position: isize) -> Option<Label> {
        let atoms = self.atoms(&label);
        let start = if position < 0 { atoms.len() } else { 0 };
        atoms.get(start.checked_add_signed(position)?).copied()
    }
}
