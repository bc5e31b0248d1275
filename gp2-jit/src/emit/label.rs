//! Labels as generated code sees them: testing, taking apart and making them.

use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_plan::Offset;
use gp2_rt::layout::{Field, label as object};
use gp2_rt::{Atom, Label, Tag};
use gp2_syntax::Type;

use super::code::{Bits, Code, Odds};
use crate::machine::{Service, frame, label_services as services};

const LABEL: Field = Field::of::<Label>(0);

impl Code<'_> {
    pub(super) fn has_tag(&mut self, label: Value, tag: Tag) -> Value {
        self.has_bits(label, Tag::MASK, tag.bits())
    }

    pub(super) fn has_type(&mut self, label: Value, ty: Type) -> Value {
        let (mask, tag) = match ty {
            Type::Int => (Tag::Char.bits(), Tag::Int),
            Type::String => (Tag::Char.bits(), Tag::Char),
            Type::Char => (Tag::MASK, Tag::Char),
            Type::Atom => (Tag::Int.bits(), Tag::Int),
            Type::List => (0, Tag::Empty),
        };
        self.has_bits(label, mask, tag.bits())
    }

    /// The address of an interned label. It is good until the next label is made.
    fn object(&mut self, label: Value) -> Value {
        let heap = self.of_graph(object::HEAP);
        let index = self.ins().ushr_imm_u(label, Label::PAYLOAD_SHIFT.bits());
        self.element(heap, index, LABEL.bytes)
    }

    /// The number of atoms or characters of an interned label.
    pub(super) fn interned_length(&mut self, label: Value) -> Value {
        let object = self.object(label);
        self.load(object, object::LENGTH)
    }

    /// The atom of an interned list that starts at `offset`.
    pub(super) fn atom_by(&mut self, list: Value, offset: Offset) -> Value {
        let position = match offset {
            Offset::Front(before) => self.constant(before),
            Offset::Back(after) => {
                let length = self.interned_length(list);
                self.plus(length, -after.bits())
            }
        };
        let object = self.object(list);
        let shifted = self.element(object, position, LABEL.bytes);
        self.load(shifted, object::BODY)
    }

    /// The length of any list.
    pub(super) fn atom_count(&mut self, list: Value) -> Value {
        let one = self.constant(1_i64);
        let short = self.ins().umin(list, one);
        let is_long = self.has_tag(list, Tag::List);
        self.replace_if(is_long, Odds::Even, short, |code| {
            code.interned_length(list)
        })
    }

    /// The length of a string. That of an integer is 1.
    pub(super) fn character_count(&mut self, atom: Value) -> Value {
        let (is_long, one) = (self.has_tag(atom, Tag::String), self.constant(1_i64));
        self.replace_if(is_long, Odds::Even, one, |code| code.interned_length(atom))
    }

    /// The value of a label that is an integer.
    pub(super) fn integer_in(&mut self, label: Value) -> Value {
        let is_wide = self.masked(label, Tag::WideInt.bits() ^ Tag::Int.bits());
        let small = self.ins().sshr_imm_u(label, Label::PAYLOAD_SHIFT.bits());
        self.replace_if(is_wide, Odds::Rare, small, |code| {
            let object = code.object(label);
            code.load(object, object::BODY)
        })
    }

    /// The label of an integer that is known to fit in one.
    pub(super) fn small_integer_label(&mut self, integer: Value) -> Value {
        let payload = self.ins().ishl_imm_u(integer, Label::PAYLOAD_SHIFT.bits());
        self.with_bits(payload, Tag::Int.bits())
    }

    pub(super) fn integer_label(&mut self, integer: Value) -> Value {
        let small = self.small_integer_label(integer);
        let kept = self.ins().sshr_imm_u(small, Label::PAYLOAD_SHIFT.bits());
        let lost = self.ins().bxor(kept, integer);
        self.replace_if(lost, Odds::Rare, small, |code| {
            code.request(services::WIDE_INTEGER, [integer])
        })
    }

    pub(super) fn constant_label(&mut self, list: Vec<Atom>) -> Value {
        let small = match &list[..] {
            [] => Some(Label::EMPTY),
            [Atom::Int(value)] => Label::small_int(*value),
            [Atom::String(text)] => Label::small_string(text),
            _ => None,
        };
        if let Some(label) = small {
            return self.constant(label);
        }
        self.stored_constant(list)
    }

    /// Goes on if two labels are the same list.
    pub(super) fn require_same_label(&mut self, a: Value, b: Value, otherwise: Block) {
        let holds = self.equal(a, b);
        self.require(holds, otherwise);
    }

    /// Whether any label has held an integer of more than 53 bits.
    pub(super) fn has_wide_integers(&mut self) -> Value {
        self.of_graph(object::HAS_WIDE_INTS)
    }

    /// Leaves a label in the frame, for the next service to read.
    pub(super) fn hand_over_label(&mut self, position: usize, label: Value) {
        self.needs.labels = self.needs.labels.max(position + 1);
        let area = self.of_frame(frame::LABELS);
        self.store(area, LABEL.element(position), label);
    }

    pub(super) fn hand_over_labels(&mut self, labels: &[Value]) {
        for (position, &label) in labels.iter().enumerate() {
            self.hand_over_label(position, label);
        }
    }

    /// Has a service make one label of several.
    pub(super) fn combine(&mut self, service: Service<1>, parts: &[Value]) -> Value {
        self.hand_over_labels(parts);
        let count = self.constant(parts.len());
        self.request(service, [count])
    }
}
