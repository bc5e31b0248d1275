//! Labels of any form as generated code sees them: their types, lengths, values and equality.

use cranelift_codegen::ir::{Block, InstBuilder, InstBuilderBase, InstructionData, Value};
use gp2_rt::layout::label as layout;
use gp2_rt::{Atom, StoredLabel, Tag};
use gp2_syntax::Type;

use super::code::{Bits, Code, Odds};
use crate::abi::{Service, frame, services};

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

    /// Goes on, in a cold block, if `test` holds. Otherwise jumps to `usual`.
    pub(super) fn rarely(&mut self, test: Value, usual: Block, arguments: &[Value]) {
        let rare = self.cold_block();
        self.branch(test, (rare, &[]), (usual, arguments));
        self.start(rare);
    }

    /// The address of a word of the heap. It is good until a service makes a label.
    pub(super) fn heap_address(&mut self, index: Value) -> Value {
        let heap = self.of_graph(layout::HEAP);
        self.element(heap, index, size_of::<StoredLabel>())
    }

    /// The address of a boxed label.
    pub(super) fn object(&mut self, label: Value) -> Value {
        let index = self.ins().ushr_imm_u(label, layout::INDEX_SHIFT.bits());
        self.heap_address(index)
    }

    /// The length of a boxed label, or [`layout::MANY`] if that is less.
    pub(super) fn capped_length(&mut self, label: Value) -> Value {
        let shifted = self.ins().ushr_imm_u(label, layout::LENGTH_SHIFT.bits());
        self.masked(shifted, layout::LENGTH >> layout::LENGTH_SHIFT)
    }

    /// The length of any list, capped likewise.
    fn capped_atom_count(&mut self, list: Value) -> Value {
        let [one, two] = [1_i64, 2].map(|count| self.constant(count));
        let (is_pair, least) = (self.has_tag(list, Tag::Pair), self.ins().umin(list, one));
        let unboxed = self.ins().select(is_pair, two, least);
        let (is_list, boxed) = (self.has_tag(list, Tag::List), self.capped_length(list));
        self.ins().select(is_list, boxed, unboxed)
    }

    /// The length of a string, capped likewise. That of an integer is 1.
    pub(super) fn capped_character_count(&mut self, atom: Value) -> Value {
        let (is_string, one) = (self.has_tag(atom, Tag::String), self.constant(1_i64));
        let length = self.capped_length(atom);
        self.ins().select(is_string, length, one)
    }

    fn uncapped(&mut self, label: Value, length: Value) -> Value {
        let is_capped = self.is(length, layout::MANY);
        self.replace_if(is_capped, Odds::Even, length, |code| {
            let rope = code.object(label);
            code.load(rope, layout::LONG_LENGTH)
        })
    }

    /// The length of any list.
    pub(super) fn atom_count(&mut self, list: Value) -> Value {
        let length = self.capped_atom_count(list);
        self.uncapped(list, length)
    }

    /// The length of a string. That of an integer is 1.
    pub(super) fn character_count(&mut self, atom: Value) -> Value {
        let length = self.capped_character_count(atom);
        self.uncapped(atom, length)
    }

    /// The value of a label that is an integer.
    pub(super) fn integer_in(&mut self, label: Value) -> Value {
        let (done, [value]) = self.block_with();
        self.pass_integer_in(label, done);
        self.start(done);
        value
    }

    /// Jumps to `done` with the value of a label that is an integer.
    pub(super) fn pass_integer_in(&mut self, label: Value, done: Block) {
        let (is_wide, small) = (self.masked(label, layout::BOXED), self.payload(label));
        self.rarely(is_wide, done, &[small]);
        let object = self.object(label);
        let wide = self.load(object, layout::WIDE_VALUE);
        self.jump(done, &[wide]);
    }

    /// The value of an integer that is in its word.
    pub(super) fn payload(&mut self, label: Value) -> Value {
        self.ins()
            .sshr_imm_u(label, StoredLabel::PAYLOAD_SHIFT.bits())
    }

    /// The label of an integer that is known to fit in one.
    pub(super) fn small_integer_label(&mut self, integer: Value) -> Value {
        let payload = self
            .ins()
            .ishl_imm_u(integer, StoredLabel::PAYLOAD_SHIFT.bits());
        self.with_bits(payload, Tag::Int.bits())
    }

    pub(super) fn integer_label(&mut self, integer: Value) -> Value {
        let small = self.small_integer_label(integer);
        let kept = self.payload(small);
        let lost = self.ins().bxor(kept, integer);
        self.replace_if(lost, Odds::Rare, small, |code| {
            code.request(services::WIDE_INTEGER, [integer])
        })
    }

    pub(super) fn constant_label(&mut self, list: Vec<Atom>) -> Value {
        match unboxed_label(&list) {
            Some(label) => self.constant(label),
            None => self.stored_constant(list),
        }
    }

    /// Whether a label is a number in the code that is not boxed.
    fn is_unboxed_constant(&mut self, label: Value) -> bool {
        let builder = self.ins();
        let graph = builder.data_flow_graph();
        let source = graph.value_def(label).inst();
        match source.map(|source| graph.insts[source]) {
            Some(InstructionData::UnaryImm { imm, .. }) => imm.bits() as u64 & layout::BOXED == 0,
            _ => false,
        }
    }

    /// Goes on if two labels are the same list.
    pub(super) fn require_same_label(&mut self, a: Value, b: Value, otherwise: Block) {
        if self.is_unboxed_constant(a) || self.is_unboxed_constant(b) {
            return self.require_same_word(a, b, otherwise);
        }
        let (is_same, holds) = (self.equal(a, b), self.block());
        self.jump_if(is_same, holds, &[]);
        let both = self.ins().band(a, b);
        let may_be_equal = self.has_bits(both, layout::BY_CONTENT, layout::BY_CONTENT);
        self.rarely(may_be_equal, otherwise, &[]);
        let are_equal = self.request(services::ARE_EQUAL, [a, b]);
        self.branch(are_equal, (holds, &[]), (otherwise, &[]));
        self.start(holds);
    }

    pub(super) fn require_same_word(&mut self, a: Value, b: Value, otherwise: Block) {
        let holds = self.equal(a, b);
        self.require(holds, otherwise);
    }

    /// What `Labels::fingerprint` gives.
    pub(super) fn fingerprint_of(&mut self, label: Value) -> Value {
        if self.is_unboxed_constant(label) {
            return label;
        }
        let (done, [fingerprint]) = self.block_with();
        let is_unboxed = self.has_bits(label, layout::BOXED, 0);
        self.jump_if(is_unboxed, done, &[label]);
        let object = self.object(label);
        let stored = self.load(object, layout::FINGERPRINT);
        let has_none = self.has_bits(label, layout::BY_CONTENT, layout::BY_CONTENT);
        self.rarely(has_none, done, &[stored]);
        let computed = self.request(services::FINGERPRINT, [label]);
        self.enter(done, &[computed]);
        fingerprint
    }

    /// Leaves a label in the frame, for the next service to read.
    fn hand_over_label(&mut self, position: usize, label: Value) {
        self.needs.labels = self.needs.labels.max(position + 1);
        let area = self.of_frame(frame::LABELS);
        self.store(area, frame::LABEL.element(position), label);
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

/// The label of a list, if that is the same in every graph.
pub(super) fn unboxed_label(list: &[Atom]) -> Option<StoredLabel> {
    match list {
        [] => Some(StoredLabel::EMPTY),
        [Atom::Int(value)] => StoredLabel::small_int(*value),
        [Atom::String(text)] => StoredLabel::small_string(text),
        [Atom::Int(first), Atom::Int(second)] => StoredLabel::small_pair([*first, *second]),
        _ => None,
    }
}
