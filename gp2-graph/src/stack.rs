//! Keeps a deep recursion from ending the process that the library is a part of.

/// The stack that Rust code may use. The passes recurse over expressions and commands, whose depth
/// the checker bounds.
pub const STACK_ROOM: usize = 4 << 20;

/// Does some work on the present stack, or on a new one if too little of that is left.
pub fn with_room_on_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_ROOM, 2 * STACK_ROOM, work)
}
