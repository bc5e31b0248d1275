//! The machine's side of each [service](crate::abi::services): most are methods of [`Context`].

use gp2_rt::layout::Area;
use gp2_rt::{Handle, Pending, StoredLabel, Word};

use super::frame::Interruption;
use super::indexes::Preparation;
use super::{Context, Frame, Status, Stopped};
use crate::Error;
use crate::abi::services::{self, Addresses};
use crate::abi::{Fault, Lap, Service, UNINDEXED};
use crate::native::routine;

/// Fills the table. The compiler checks that each service is there, with the right arity.
macro_rules! addresses {
    (
        methods { $($name:ident = $method:ident($($argument:ident: $type:ty),*);)* }
        functions { $($other:ident = $function:ident($($word:ident),*);)* }
    ) => {{
        const fn put<const N: usize>(table: &mut [Option<*const ()>], it: Service<N>, at: *const ()) {
            assert!(table[it.0].replace(at).is_none());
        }
        let mut table = [None; services::COUNT];
        $(put::<{ <[&str]>::len(&[$(stringify!($argument)),*]) }>(
            &mut table,
            services::$name,
            routine!($name, |frame: *mut Frame<'_> $(, $argument)*| {
                $(let $argument = <$type>::of_word($argument);)*
                // SAFETY: generated code passes its own frame, and waits for the answer.
                let answer = unsafe { Context::serve(frame, |it| it.$method($($argument),*)) };
                answer.map_or(Status::STOPPED.0, Answer::word)
            }),
        );)*
        $(put::<{ <[&str]>::len(&[$(stringify!($word)),*]) }>(
            &mut table,
            services::$other,
            // SAFETY: the same holds, and each argument is what the function asks for.
            routine!($other, |frame: *mut Frame<'_> $(, $word)*| unsafe {
                $function(frame, $(Argument::of_word($word)),*)
            }),
        );)*
        let (mut addresses, mut number) = ([std::ptr::null(); services::COUNT], 0);
        while number < services::COUNT {
            (addresses[number], number) = (table[number].unwrap(), number + 1);
        }
        addresses
    }};
}

pub(super) const ADDRESSES: &Addresses = &addresses! {
    methods {
        POLL = poll();
        RAISE = raise(fault: Fault);
        TOSS = toss();
        MATCHED = matched();
        APPLIED = applied(site: u64, made: usize);
        PASSED = passed(op: u64);
        LAP = lap(ending: Lap);
        COLLECT = collect(pool: usize);
        DRAW_INTEGER = draw_integer(low: i64, high: i64);
        CALCULATE = calculate(formula: StoredLabel);
        HAS_PATH = has_path(source: Handle, target: Handle);

        PROVIDE_HOLES = provide_holes(count: usize);
        PROVIDE_RECORDS = provide_records(count: usize);
        UNDO = undo();
        TIDY = tidy(first: usize, last: usize);
        CATCH_UP = catch_up();
        ANNOUNCE_EDGE = announce_edge(edge: Handle, old: Word);

        NEXT_ENTRY = next_entry(index: usize, is_kept: bool);
        IS_ASKED = is_asked(index: usize, hub: Handle);
        FILE = file(index: usize, entry: u32, key: u64, rank: i64, second: i64);
        UNFILE = unfile(index: usize, entry: u32);
        FILE_ONCE = file_once(index: usize, entry: u32, key: u64, rank: i64, second: i64);
        TURN_TO_PASSES = turn_to_passes(index: usize);
        HAS_EDGE = has_edge(table: usize, source: Handle, target: Handle, label: StoredLabel);

        WIDE_INTEGER = wide_integer(value: i64);
        TWO_INTEGERS = two_integers(first: i64, second: i64);
        CONCAT = concat(count: usize);
        JOIN = join(count: usize);
        SUBLIST = sublist(list: StoredLabel, before: usize, after: usize);
        SUBSTRING = substring(string: StoredLabel, start: usize, end: usize);
        ATOM = atom(list: StoredLabel, position: isize);
        ARE_EQUAL = are_equal(a: StoredLabel, b: StoredLabel);
        FINGERPRINT = fingerprint(label: StoredLabel);
    }
    functions {
        MAKE_ROOM = make_room(list);
        LOOK_UP = look_up(index, hub, key, limit, second);
        CHECK_ACCESS = check_access(area, address, bytes, home);
        CONFIRM = confirm_failure();
    }
};

/// Makes room on a pending list.
#[inline(always)]
unsafe fn make_room(frame: *mut Frame<'_>, list: *mut Pending) -> u64 {
    // SAFETY: generated code passes its frame and a live list, to which nothing else refers.
    let answer = unsafe { Context::serve(frame, |_| Ok((*list).make_room()?)) };
    answer.map_or(Status::STOPPED.0, Answer::word)
}

/// Brings an index up to date, and answers with its first entry for a key.
#[inline(always)]
unsafe fn look_up(
    frame: *mut Frame<'_>,
    index: usize,
    hub: Handle,
    key: u64,
    limit: i64,
    second: i64,
) -> u64 {
    // SAFETY: generated code passes its frame and waits. The filer is linked, idle and of the
    // same run, and no context is alive while it runs.
    let answer = || unsafe {
        let status = match Context::serve(frame, |it| it.prepare_index(index, hub))? {
            Preparation::None => Status::SUCCESS,
            Preparation::Filing(filer) => {
                let before = (*frame).steps();
                let status = Frame::call(filer, frame.expose_provenance());
                (*frame).adaptation.filing_steps += (*frame).steps() - before;
                status
            }
            Preparation::Walk => return Ok(UNINDEXED),
            Preparation::Restart => Status::AGAIN,
        };
        match status {
            Status::SUCCESS => {
                Context::serve(frame, |it| it.first_entry(index, hub, key, [limit, second]))
            }
            _ => Ok(status.0),
        }
    };
    answer().unwrap_or(Status::STOPPED.0)
}

/// Stops the run unless some bytes lie in an area. `home` is the calling function's own frame.
#[inline(always)]
unsafe fn check_access<'a>(
    frame: *mut Frame<'a>,
    area: u64,
    address: usize,
    bytes: usize,
    home: *const Frame<'a>,
) -> u64 {
    // SAFETY: generated code passes two live frames and waits. They may be the same, so they
    // are only read, and let go of before one is served. The area is a constant of that type.
    let answer = unsafe {
        let area = std::mem::transmute::<u64, Area>(area);
        let in_frames = [(*frame).extent(area), (*home).extent(area)];
        let access = address..address.saturating_add(bytes);
        Context::serve(frame, |it| it.check_access(area, access, in_frames))
    };
    answer.map_or(Status::STOPPED.0, Answer::word)
}

/// Has a plain search confirm that a rule has no match.
#[inline(always)]
unsafe fn confirm_failure(frame: *mut Frame<'_>) -> u64 {
    // SAFETY: generated code passes its frame, and waits for the answer.
    unsafe { confirm(frame) }.map_or(Status::STOPPED.0, Answer::word)
}

/// # Safety
///
/// [The contract](crate::abi#the-contract) holds.
pub(super) unsafe fn confirm(frame: *mut Frame<'_>) -> Result<(), Stopped> {
    // SAFETY: by the contract, which holds for the auditor too, as it is idle and of the same run.
    // No context is alive while it runs.
    unsafe {
        let Some(auditor) = Context::serve(frame, |it| it.before_audit())? else {
            return Ok(());
        };
        let verdict = Frame::call(auditor, 0);
        Context::serve(frame, |it| it.after_audit(verdict))
    }
}

/// What a service can take. Generated code passes 64 bits, however wide an address is.
trait Argument {
    fn of_word(word: u64) -> Self;
}

macro_rules! arguments {
    ($word:ident: $($type:ty = $value:expr;)*) => {$(
        impl Argument for $type {
            fn of_word($word: u64) -> Self {
                $value
            }
        }
    )*};
}

arguments! { word:
    u64 = word;
    u32 = word as u32;
    bool = word != 0;
    i64 = word as i64;
    usize = word as usize;
    isize = word as isize;
    Handle = Handle::from_bits(word as u32);
    Word = Word::from_bits(word);
    Fault = Fault(word);
    Lap = [Lap::Done, Lap::Missed, Lap::Spared][word as usize];
    StoredLabel = StoredLabel::from_bits(word);
    *mut Pending = std::ptr::with_exposed_provenance_mut(word as usize);
    *const Frame<'_> = std::ptr::with_exposed_provenance(word as usize);
}

/// What a service can return.
trait Answer {
    fn word(self) -> u64;
}

macro_rules! answers {
    ($($value:pat, $type:ty => $word:expr;)*) => {$(
        impl Answer for $type {
            fn word(self) -> u64 {
                let $value = self;
                $word
            }
        }
    )*};
}

answers! {
    (), () => 0;
    truth, bool => truth.into();
    word, u64 => word;
    label, StoredLabel => label.bits();
    Status(word), Status => word;
}

impl Context<'_, '_> {
    fn toss(&mut self) -> Result<bool, Error> {
        Ok(self.machine.chance.toss())
    }

    fn provide_holes(&mut self, count: usize) -> Result<Status, Error> {
        self.check_memory()?;
        let slots = self.graph.room_for_holes(count);
        if !self.graph.has_room(slots) {
            self.frame.interruption = Some(Interruption::Full(slots));
            return Ok(Status::AGAIN);
        }
        self.graph.provide_holes(count)?;
        Ok(Status::SUCCESS)
    }

    fn provide_records(&mut self, count: usize) -> Result<(), Error> {
        self.graph.provide_records(count)?;
        self.check_memory()
    }

    fn undo(&mut self) -> Result<(), Error> {
        self.graph.undo();
        Ok(())
    }

    #[inline]
    fn catch_up(&mut self) -> Result<(), Error> {
        Ok(self.graph.catch_up()?)
    }
}
