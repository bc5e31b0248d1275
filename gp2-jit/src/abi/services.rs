//! The work that generated code leaves to the machine.
//!
//! A service takes its caller's frame and some words, and answers with one word. That is
//! [`STOPPED`](super::Status::STOPPED) if it has stopped the run, and
//! [`AGAIN`](super::Status::AGAIN) if it breaks off a search.

/// The number of a service that takes a frame and `N` more words.
#[derive(Clone, Copy)]
pub(crate) struct Service<const N: usize>(pub(crate) usize);

/// The address of each service, by its number.
pub(crate) type Addresses = [*const (); COUNT];

macro_rules! services {
    ($($name:ident($($argument:ident),*);)*) => {
        #[expect(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Number { $($name),* }

        pub(crate) const COUNT: usize = [$(Number::$name),*].len();

        $(pub(crate) const $name: Service<{ <[&str]>::len(&[$(stringify!($argument)),*]) }> =
            Service(Number::$name as usize);)*
    };
}

services! {
    POLL();
    RAISE(fault);
    TOSS();
    MATCHED();
    APPLIED(site, made);
    PASSED(op);
    LAP(ending);
    COLLECT(pool);
    DRAW_INTEGER(low, high);
    HAS_PATH(source, target);
    CALCULATE(formula);
    CONFIRM();
    CHECK_ACCESS(area, address, bytes, home);

    PROVIDE_HOLES(count);
    PROVIDE_RECORDS(count);
    UNDO();
    TIDY(first_mark, last_mark);
    CATCH_UP();
    MAKE_ROOM(list);
    ANNOUNCE_EDGE(edge, old);

    LOOK_UP(index, hub, key, limit, second_limit);
    NEXT_ENTRY(index, is_kept);
    IS_ASKED(index, hub);
    FILE(index, entry, key, rank, second_rank);
    UNFILE(index, entry);
    FILE_ONCE(index, entry, key, rank, second_rank);
    TURN_TO_PASSES(index);
    HAS_EDGE(table, source, target, label);

    WIDE_INTEGER(value);
    TWO_INTEGERS(first, second);
    CONCAT(count);
    JOIN(count);
    SUBLIST(list, before, after);
    SUBSTRING(string, start, end);
    ATOM(list, position);
    ARE_EQUAL(a, b);
    FINGERPRINT(label);
}
