//! The bounds on a program. Together they keep every later pass shallow and about linear.

/// Bytes of text in a program.
pub const PROGRAM_BYTES: usize = 16 << 20;

/// Rules and procedures in a program, local ones included.
pub const DECLARATIONS: usize = 20_000;

/// Commands in a procedure's body. Each name in a rule set counts as one.
pub const PROCEDURE_COMMANDS: usize = 25_000;

/// Commands in all the procedures of a program.
pub const PROGRAM_COMMANDS: usize = 250_000;

/// Bytes in the name of a rule or procedure, with the names of the procedures it is local to.
pub const NAME_BYTES: usize = 1024;

/// Nodes on one side of a rule.
pub const RULE_NODES: usize = 256;

/// Edges on one side of a rule.
pub const RULE_EDGES: usize = 512;

/// Variables that a rule declares.
pub const RULE_VARIABLES: usize = 1024;

/// Operands (constants, variables, degrees, lengths and tests) in one label or one condition.
pub const OPERANDS: usize = 2000;

/// Operands in all the labels and the condition of one rule.
pub const RULE_OPERANDS: usize = 20_000;

/// Brackets inside one another in a rule or a procedure's body, and procedures inside one another.
pub const NESTING: usize = 100;

/// Operators applied to one another's results: `a + b + c` and `not not t` are both two deep.
pub const OPERATOR_DEPTH: usize = 500;

/// Procedures in a chain of calls.
pub const CALL_DEPTH: usize = 1000;

/// Errors, or warnings, that one pass reports. The last one says that there are more.
pub const MESSAGES: usize = 50;
