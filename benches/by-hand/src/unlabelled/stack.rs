//! A stack of nodes that never grows, so that its height can stay in a register.

pub(super) struct Stack {
    slots: Box<[u32]>,
    height: usize,
}

impl Stack {
    pub(super) fn with_capacity(capacity: usize) -> Self {
        Self {
            slots: vec![0; capacity].into(),
            height: 0,
        }
    }

    pub(super) fn push(&mut self, node: u32) {
        self.slots[self.height] = node;
        self.height += 1;
    }

    pub(super) fn pop(&mut self) -> Option<u32> {
        self.height = self.height.checked_sub(1)?;
        Some(self.slots[self.height])
    }

    pub(super) fn height(&self) -> usize {
        self.height
    }
}
