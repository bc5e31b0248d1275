//! The services by which generated code asks indexes and edge tables, and files entries.

use gp2_plan::IndexId;
use gp2_rt::{
    FollowerId, Graph, Handle, Index, Pending, Ranks, Readiness, Store, StoredLabel, Window, Word,
};

use super::frame::Interruption;
use super::{Context, Frame, FrameBox, Status};
use crate::Error;

/// What must happen before an index can answer.
pub(super) enum Preparation<'a> {
    None,
    /// The function of this frame must run.
    Filing(*mut Frame<'a>),
    /// It will not, so the search must walk the edges of the hub.
    Walk,
    /// The search must start over.
    Restart,
}

impl<'a> Context<'_, 'a> {
    #[inline]
    fn follower(&mut self) -> FollowerId {
        self.frame.views().follower
    }

    #[inline]
    fn index(&mut self, number: usize) -> (&mut Index, &mut Pending, &Store) {
        let follower = self.follower();
        let (index, unfiled) = self.graph.listeners.follower(follower).index(number);
        (index, unfiled, &self.graph.store)
    }

    #[inline]
    pub(super) fn prepare_index(
        &mut self,
        number: usize,
        hub: Handle,
    ) -> Result<Preparation<'a>, Error> {
        let (follower, steps) = (self.follower(), self.frame.steps());
        let Graph {
            store,
            labels,
            listeners,
            ..
        } = self.graph;
        match listeners.prepare_query(store, labels, follower, number, hub, steps)? {
            Readiness::Ready => return Ok(Preparation::None),
            Readiness::Declined => return Ok(Preparation::Walk),
            Readiness::Behind => {}
            Readiness::Empty => self.start_filling(),
            Readiness::JustWoken => {
                self.frame.interruption = Some(Interruption::Woken);
                return Ok(Preparation::Restart);
            }
        }
        match &self.frame.views().filers[number] {
            Some(filer) => Ok(Preparation::Filing(filer.address())),
            None => self.link_filer(number).map(Preparation::Filing),
        }
    }

    #[cold]
    fn link_filer(&mut self, number: usize) -> Result<*mut Frame<'a>, Error> {
        let (plan, follower, unit) = (self.plan()?, self.follower(), self.machine.unit);
        let id = Some(IndexId::from_u32(number as u32));
        let function = unit.fitted(self.frame.rule(), self.machine.flavour, &plan, id)?;
        self.frame.make_room_for(&function.needs);
        let mut filer = FrameBox::new(self.frame.owner, self.frame.shared());
        filer.header.lists = (self.graph.listeners.follower(follower)).lists_of(Some(number));
        self.for_frame(&mut filer).install(function)?;
        Ok(self.frame.views().filers[number].insert(filer).address())
    }

    /// The first entry with a key and ranks within `limits`, in an index that is up to date.
    #[inline]
    pub(super) fn first_entry(
        &mut self,
        number: usize,
        hub: Handle,
        key: u64,
        limits: Ranks,
    ) -> Result<u64, Error> {
        if self.frame.views().filling_since.is_some() {
            self.end_filling();
        }
        self.frame.header.windows[number] = Window::CLOSED;
        let (index, unfiled, store) = self.index(number);
        index.start(store, hub, key, limits)?;
        Ok(index.current(store, unfiled)?.unwrap_or(0).into())
    }

    #[inline]
    pub(super) fn next_entry(&mut self, number: usize, is_kept: bool) -> Result<u64, Error> {
        let (index, unfiled, store) = self.index(number);
        index.advance(is_kept)?;
        let entry = index.current(store, unfiled)?;
        self.frame.header.windows[number] = index.window(store, unfiled);
        Ok(entry.unwrap_or(0).into())
    }

    pub(super) fn is_asked(&mut self, number: usize, hub: Handle) -> Result<bool, Error> {
        Ok(self.index(number).0.knows(hub))
    }

    #[inline]
    pub(super) fn file(
        &mut self,
        number: usize,
        entry: u32,
        key: u64,
        rank: i64,
        second: i64,
    ) -> Result<(), Error> {
        let (index, ..) = self.index(number);
        Ok(index.file(entry, key, [rank, second])?)
    }

    pub(super) fn unfile(&mut self, number: usize, entry: u32) -> Result<(), Error> {
        self.index(number).0.unfile(entry);
        Ok(())
    }

    pub(super) fn file_once(
        &mut self,
        number: usize,
        entry: u32,
        key: u64,
        rank: i64,
        second: i64,
    ) -> Result<(), Error> {
        let (index, ..) = self.index(number);
        Ok(index.file_once(entry, key, [rank, second])?)
    }

    pub(super) fn turn_to_passes(&mut self, number: usize) -> Result<(), Error> {
        self.index(number).0.turn_to_passes();
        Ok(())
    }

    #[inline]
    pub(super) fn has_edge(
        &mut self,
        table: usize,
        source: Handle,
        target: Handle,
        label: StoredLabel,
    ) -> Result<u64, Error> {
        let table = self.frame.views().tables[table];
        let Graph {
            store,
            labels,
            listeners,
            ..
        } = self.graph;
        if let Some(answer) = listeners.has_edge(store, labels, table, [source, target], label)? {
            return Ok(answer.into());
        }
        self.frame.interruption = Some(Interruption::Woken);
        Ok(Status::AGAIN.0)
    }

    pub(super) fn announce_edge(&mut self, edge: Handle, old: Word) -> Result<(), Error> {
        let Graph {
            store,
            labels,
            listeners,
            ..
        } = self.graph;
        Ok(listeners.announce_to_edge_tests(store, labels, edge, old)?)
    }
}
