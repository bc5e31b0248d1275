//! Where generated code finds the heap of labels in a [`Graph`], and the parts of a label there.

use std::mem::offset_of;

use crate::layout::{Field, data};
use crate::{Graph, Label};

/// The address of the heap of labels, which interning may move.
pub const HEAP: Field = data::<Label>(offset_of!(Graph, labels.words));
/// Whether any label has held an integer too large for its word.
pub const HAS_WIDE_INTS: Field = Field::of::<bool>(offset_of!(Graph, labels.has_wide_ints));
/// The number of atoms or characters: the low half of the header.
pub const LENGTH: Field = Field::of::<u32>(if cfg!(target_endian = "big") { 4 } else { 0 });
/// The first atom of a list, or the value of a wide integer.
pub const BODY: Field = Field::of::<u64>(8);
