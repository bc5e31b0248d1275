//! The part of a frame that generated code reads and writes, and the offsets of its fields.

use std::mem::offset_of;
use std::ops::{Deref, DerefMut};
use std::ptr::null_mut;

use gp2_rt::layout::{Area, Field};
use gp2_rt::{Graph, Handle, Pairs, Pending, StoredLabel, Window};

use super::services::Addresses;

macro_rules! fields {
    ($($name:ident = $($field:ident).+;)*) => {$(
        pub(crate) const $name: Field = field(offset_of!(Header, $($field).+), |it| &it.$($field).+);
    )*};
}

/// The function only tells the type, whose width may depend on that of an address.
const fn field<T>(offset: usize, _: fn(&Header) -> &T) -> Field {
    Area::Frame.field::<T>(offset)
}

fields! {
    ITSELF = itself;
    GRAPH = environment.graph;
    TRAMPOLINE = environment.trampoline;
    SERVICES = environment.services;
    SERVICE = request.service;
    ANSWER = request.answer;
    FUEL = fuel;
    CALLS = calls;
    APPLICATIONS = applications;
    EXIT = exit;
    NUMBER = number;
    FAULT = fault;
    IS_TIDYING_DUE = is_tidying_due;
    LISTS = lists;
    CONSTANTS = constants.start;
    LABELS = labels.start;
    HANDLES = handles.start;
    WINDOWS = windows.start;
    TABLES = pairs.start;
    COUNTS = counts.start;
}

pub(crate) const ARGUMENTS: Field = Area::Frame.field::<u64>(offset_of!(Header, request.arguments));

/// The first element of the table that each of those fields points to.
pub(crate) const CONSTANT: Field = Area::Constants.field::<StoredLabel>(0);
pub(crate) const LABEL: Field = Area::LabelArguments.field::<StoredLabel>(0);
pub(crate) const HANDLE: Field = Area::HandleArguments.field::<Handle>(0);
pub(crate) const TABLE: Field = Area::Tables.field::<*const Pairs>(0);
pub(crate) const COUNT: Field = Area::Counts.field::<u64>(0);

/// The first element of the table of services, which no access is checked against.
pub(crate) const ROUTINE: Field = Area::Frame.field::<*const ()>(0);

/// The most words that a service takes, beside the frame.
pub(crate) const MOST_ARGUMENTS: usize = 5;

#[repr(C)]
pub(crate) struct Header {
    /// Its own address.
    pub(crate) itself: *mut Self,
    pub(crate) environment: Environment,
    /// The steps that are left before the next poll.
    pub(crate) fuel: i64,
    /// How many searches a rule has started.
    pub(crate) calls: u64,
    /// How many have found a match, if the order of its matches matters.
    pub(crate) applications: u64,
    /// The operation at which a loop has stopped, or the pool that a failed try blames.
    pub(crate) exit: usize,
    /// What a service has drawn or calculated. As its answer, that could pass for a status.
    pub(crate) number: i64,
    /// The [`Fault`](super::Fault) that such a calculation has met, or zero.
    pub(crate) fault: u64,
    /// Whether the next sweep is to put its nodes in order first.
    pub(crate) is_tidying_due: u64,
    pub(crate) lists: *mut Pending,
    pub(crate) constants: Table<StoredLabel>,
    /// The arguments of a service.
    pub(crate) labels: Table<StoredLabel>,
    pub(crate) handles: Table<Handle>,
    /// One for each index of a rule.
    pub(crate) windows: Table<Window>,
    /// One for each edge table of a rule.
    pub(crate) pairs: Table<*const Pairs>,
    /// In a profile, the candidates of each [supply](gp2_plan::Supply).
    pub(crate) counts: Table<u64>,
    request: Request,
}

/// The addresses that all frames of a run hold.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Environment {
    pub(crate) graph: *mut Graph,
    pub(crate) trampoline: *const (),
    pub(crate) services: &'static Addresses,
}

/// A call of a service by way of the trampoline.
#[derive(Default)]
#[repr(C)]
struct Request {
    service: usize,
    arguments: [u64; MOST_ARGUMENTS],
    answer: u64,
}

impl Header {
    /// One that has yet to be told its own address.
    pub(crate) fn new(environment: Environment) -> Self {
        Self {
            itself: null_mut(),
            environment,
            fuel: 0,
            calls: 0,
            applications: 0,
            exit: 0,
            number: 0,
            fault: 0,
            is_tidying_due: 0,
            lists: null_mut(),
            constants: Vec::new().into(),
            labels: Vec::new().into(),
            handles: Vec::new().into(),
            windows: Vec::new().into(),
            pairs: Vec::new().into(),
            counts: Vec::new().into(),
            request: Request::default(),
        }
    }
}

/// An array whose address generated code can read.
#[repr(C)]
pub(crate) struct Table<T> {
    start: *mut T,
    items: Vec<T>,
}

impl<T> From<Vec<T>> for Table<T> {
    fn from(mut items: Vec<T>) -> Self {
        let start = items.as_mut_ptr();
        Self { start, items }
    }
}

impl<T> Deref for Table<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Table<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}
