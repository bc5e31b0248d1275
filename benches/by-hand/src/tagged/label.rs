//! A label of at most a short string, two natural numbers and a mark.

use crate::text::Mark;

/// A string, padded with zeros so that it compares as one word.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Tag([u8; 8]);

impl Tag {
    pub(super) const NONE: Self = Self([0; 8]);

    /// `None` if the text is too long.
    #[inline(always)]
    pub(super) const fn new(text: &[u8]) -> Option<Self> {
        let mut bytes = [0; 8];
        let Some((start, _)) = bytes.split_at_mut_checked(text.len()) else {
            return None;
        };
        start.copy_from_slice(text);
        Some(Self(bytes))
    }

    pub(super) const fn of(text: &str) -> Self {
        Self::new(text.as_bytes()).expect("a tag is short")
    }

    #[inline(always)]
    pub(super) fn text(&self) -> &[u8] {
        let padding = u64::from_le_bytes(self.0).leading_zeros() as usize / 8;
        &self.0[..self.0.len() - padding]
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Label {
    pub(super) tag: Tag,
    pub(super) numbers: [u32; 2],
    /// How many of the two numbers it has.
    pub(super) count: u8,
    pub(super) mark: Mark,
    /// A deleted item keeps its place, and is not printed.
    pub(super) is_deleted: bool,
}

impl Label {
    pub(super) fn tagged(tag: Tag) -> Self {
        Self {
            tag,
            ..Self::default()
        }
    }

    pub(super) fn marked(mark: Mark) -> Self {
        Self {
            mark,
            ..Self::default()
        }
    }

    pub(super) fn with_number(mut self, number: u32) -> Self {
        self.numbers[usize::from(self.count)] = number;
        self.count += 1;
        self
    }
}
