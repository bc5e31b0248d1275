//! The function of a procedure: calls, branches, loops and their checkpoints.
//!
//! The code of a command goes on if it succeeds. A checkpoint is opened only by a loop or a
//! condition, and neither failure nor `break` can leave those, so none needs closing on the way out.

use cranelift_codegen::ir::{Block, Value};
use cranelift_codegen::isa::TargetIsa;
use gp2_plan::{Control, Guard, Site};
use gp2_rt::layout::Field;

use super::code::Code;
use super::{Emitted, Flavour};
use crate::machine::{Frame, Service, Status, frame, services};

/// Where a command goes that does not succeed. Each block takes a status.
#[derive(Clone, Copy)]
struct Exits {
    failure: Block,
    breaking: Block,
}

struct ProcedureEmitter<'a, 'f> {
    code: &'a mut Code<'f>,
    is_observed: bool,
}

/// Emits the function of a procedure.
pub(crate) fn procedure(isa: &dyn TargetIsa, body: &Control, flavour: Flavour) -> Emitted {
    Code::build(isa, |code| {
        let exits = Exits {
            failure: code.leave,
            breaking: code.leave,
        };
        let is_observed = flavour.observed;
        ProcedureEmitter { code, is_observed }.command(body, exits);
        code.finish(Status::SUCCESS);
    })
}

impl ProcedureEmitter<'_, '_> {
    fn command(&mut self, command: &Control, exits: Exits) {
        match command {
            Control::Rules(rules) => self.rules(rules, exits),
            Control::Repeat { callee, site } => {
                self.report(services::CALLING, *site);
                let status = self.call(*callee, true);
                self.code.leave_if_stopped(status);
            }
            Control::Call { callee, may_break } => self.procedure(*callee, *may_break, exits),
            Control::Sequence(commands) => {
                (commands.iter()).for_each(|command| self.command(command, exits));
            }
            Control::Loop { body, guard } => self.repetition(body, *guard),
            Control::Branch {
                condition,
                guard,
                then,
                otherwise,
            } => {
                let failed = self.condition(condition, *guard, exits);
                self.either(then, exits, |this| {
                    this.code.start(failed);
                    this.undo(*guard);
                    this.command(otherwise, exits);
                });
            }
            Control::Or(first, second) => {
                let (heads, tails) = (self.code.ask(services::TOSS, []), self.code.block());
                self.code.require(heads, tails);
                self.either(first, exits, |this| {
                    this.code.start(tails);
                    this.command(second, exits);
                });
            }
            Control::Fail(site) => {
                self.report(services::FAILING, *site);
                self.exit(exits.failure, Status::FAIL);
            }
            Control::Break(site) => {
                self.report(services::BREAKING, *site);
                self.exit(exits.breaking, Status::BREAK);
            }
        }
    }

    /// Emits `first` here and the other branch after it, and goes on where they meet.
    fn either(&mut self, first: &Control, exits: Exits, other: impl FnOnce(&mut Self)) {
        let done = self.code.block();
        self.command(first, exits);
        self.code.jump(done, &[]);
        other(self);
        self.code.enter(done, &[]);
    }

    fn exit(&mut self, exit: Block, status: Status) {
        let status = self.code.constant(status);
        self.code.jump(exit, &[status]);
        self.code.start_unreachable();
    }

    fn call(&mut self, callee: usize, repeat: bool) -> Value {
        let (callees, repeat) = (
            self.code.setting(frame::CALLEES),
            self.code.constant(repeat),
        );
        let frame = (self.code).load(callees, Field::of::<*mut Frame>(0).element(callee));
        self.code.call_function(frame, frame::ENTRY, repeat)
    }

    /// Calls a function. Goes to `done` if it succeeds, and on with its status if the run does.
    fn attempt(&mut self, callee: usize, done: Block) -> Value {
        let status = self.call(callee, false);
        let succeeded = self.code.is(status, Status::SUCCESS);
        self.code.jump_if(succeeded, done, &[]);
        self.code.leave_if_stopped(status);
        status
    }

    fn rules(&mut self, rules: &[(usize, Site)], exits: Exits) {
        let (done, mut failure) = (self.code.block(), None);
        for &(callee, site) in rules {
            self.report(services::CALLING, site);
            failure = Some(self.attempt(callee, done));
        }
        let failure = failure.expect("a set of rules is never empty");
        self.code.jump(exits.failure, &[failure]);
        self.code.start(done);
    }

    fn procedure(&mut self, callee: usize, may_break: bool, exits: Exits) {
        // Procedures that call each other twice over can run for ever without any loop.
        self.code.tick();
        let done = self.code.block();
        let status = self.attempt(callee, done);
        if may_break {
            let breaks = self.code.is(status, Status::BREAK);
            self.code.jump_if(breaks, exits.breaking, &[status]);
        }
        self.code.jump(exits.failure, &[status]);
        self.code.start(done);
    }

    fn repetition(&mut self, body: &Control, guard: Guard) {
        let [again, done] = [(); 2].map(|()| self.code.block());
        let [(failure, [_]), (breaking, [_])] = [(); 2].map(|()| self.code.block_with());
        self.code.enter(again, &[]);
        self.code.tick();
        self.begin(guard);
        self.command(body, Exits { failure, breaking });
        self.commit(guard);
        self.code.jump(again, &[]);

        self.code.start(breaking);
        self.commit(guard);
        self.code.jump(done, &[]);

        self.code.start(failure);
        self.undo(guard);
        self.code.enter(done, &[]);
    }

    /// Goes on if the condition succeeds, and returns the block that it goes to if not.
    fn condition(&mut self, condition: &Control, guard: Guard, exits: Exits) -> Block {
        let (failure, [_]) = self.code.block_with();
        self.begin(guard);
        self.command(condition, Exits { failure, ..exits });
        match guard {
            Guard::Undo(_) => self.undo(guard),
            _ => self.commit(guard),
        }
        failure
    }

    fn begin(&mut self, guard: Guard) {
        if guard != Guard::None {
            self.code.begin();
        }
    }

    fn commit(&mut self, guard: Guard) {
        if guard != Guard::None {
            self.code.commit();
        }
    }

    fn undo(&mut self, guard: Guard) {
        let (Guard::UndoOnFailure(site) | Guard::Undo(site)) = guard else {
            return;
        };
        let [unchanged, done] = [(); 2].map(|()| self.code.block());
        let has_changes = self.code.has_changes();
        self.code.require(has_changes, unchanged);
        self.code.ask(services::UNDO, []);
        self.report(services::UNDONE, site);
        self.code.jump(done, &[]);
        self.code.start(unchanged);
        self.code.commit();
        self.code.enter(done, &[]);
    }

    fn report(&mut self, service: Service<1>, site: Site) {
        if self.is_observed {
            let site = self.code.constant(site.as_u32());
            self.code.request(service, [site]);
        }
    }
}
